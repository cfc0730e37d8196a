"""Serving the page, to this machine alone."""

import asyncio
import functools
import logging
import warnings
from collections.abc import Callable
from typing import Any

from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.settings import settings
from tornado import httpserver, ioloop, netutil, web

from ..errors import CellWarning, InputError
from .downloads import ROUTE, FileHandler, Files
from .page import Page
from .source import open_source

LOOPBACK = "127.0.0.1"


class OwnOriginOnly(BokehTornado):
    """A Bokeh server that refuses requests with another site's host name or origin.

    A page from another site can reach loopback, and can point its own name at it.
    """

    def __init__(self, *arguments: Any, hosts: list[str], **options: Any) -> None:
        super().__init__(*arguments, extra_websocket_origins=hosts, **options)
        self.hosts = hosts

    def find_handler(self, request: Any, **options: Any) -> Any:
        own = f"http://{request.host}"
        if request.host in self.hosts and request.headers.get("Origin", own) == own:
            return super().find_handler(request, **options)
        return self.get_handler_delegate(request, web.ErrorHandler, {"status_code": 403})


def serve(name: str, port: int, announce: Callable[[str], None]) -> None:
    """Serve the explorer for a result or a study until Ctrl-C. Port 0 means any free port."""
    try:
        sockets = netutil.bind_sockets(port, LOOPBACK)
    except OSError as error:
        remedy = "give another --port, or leave it out"
        raise InputError(f"cannot listen on port {port}: {error.strerror}; {remedy}") from None
    port, source, files = sockets[0].getsockname()[1], open_source(name), Files()
    warnings.simplefilter("ignore", CellWarning)  # the page shows such cells, and why
    logging.getLogger("dvsweep").setLevel(logging.WARNING)
    logging.getLogger("tornado.access").setLevel(logging.ERROR)
    settings.resources.set_value("server")  # whatever the environment says: none from the network

    async def run() -> None:
        application = OwnOriginOnly(
            functools.partial(Page, source, files),
            hosts=[f"{host}:{port}".removesuffix(":80") for host in (LOOPBACK, "localhost")],
            extra_patterns=[(ROUTE, FileHandler, {"files": files})],
            check_unused_sessions_milliseconds=1000,  # so that a closed tab's work soon stops
            unused_session_lifetime_milliseconds=10_000,
        )
        listener = httpserver.HTTPServer(application)
        listener.add_sockets(sockets)
        BaseServer(ioloop.IOLoop.current(), application, listener).start()
        announce(f"http://{LOOPBACK}:{port}/")
        await asyncio.Event().wait()

    asyncio.run(run())
