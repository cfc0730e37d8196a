"""Serving the page, to this machine alone."""

import asyncio
import functools
import logging
import shlex
from collections.abc import Callable, Mapping
from typing import Any

from bokeh.core import validation
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.settings import settings
from tornado import httpserver, ioloop, netutil, web

from ...errors import InputError
from ...formats.paths import local_path
from ...inputs.study import bundled_studies
from ..downloads import ROUTE, FileHandler, Files
from ..notices import divert_warnings
from ..page import Page
from ..source import open_source
from .gallery import PICTURE_ROUTE, GalleryHandler, PictureHandler

LOOPBACK = "127.0.0.1"
OWN_SITES = "same-origin", "none"  # the second is for an address that is typed or bookmarked


class OwnOriginOnly(BokehTornado):
    """A Bokeh server that refuses requests with another site's host name or origin.

    A page from another site can reach loopback, and can point its own name at it.
    """

    def __init__(
        self, *arguments: Any, hosts: list[str], has_gallery: bool, **options: Any
    ) -> None:
        super().__init__(*arguments, extra_websocket_origins=hosts, **options)
        self.hosts, self.has_gallery = hosts, has_gallery

    def find_handler(self, request: Any, **options: Any) -> Any:
        own, headers = f"http://{request.host}", request.headers
        # A browser sends no Origin for a script or an image, but it does say which site asks.
        is_own = (
            headers.get("Origin", own) == own and headers.get("Sec-Fetch-Site", "none") in OWN_SITES
        )
        if request.host not in self.hosts or not is_own or request.path.endswith("/autoload.js"):
            return self.get_handler_delegate(request, web.ErrorHandler, {"status_code": 403})
        if self.has_gallery and request.path == "/" and study_in(request.arguments) is None:
            return self.get_handler_delegate(request, GalleryHandler)
        return super().find_handler(request, **options)


class AliveHandler(web.RequestHandler):
    """Answers a page that is waiting for the server to start again."""

    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")


def study_in(arguments: Mapping[str, list[bytes]]) -> str | None:
    """Return the bundled study that an address names, or None."""
    name = arguments.get("study", [b""])[-1].decode(errors="replace")
    return name if name in bundled_studies() else None


def page_opener(name: str | None, port: int, files: Files) -> Callable[[Any], None]:
    """Return the function that fills a new tab: with this source, or the study in its address."""
    source = None if name is None else open_source(name)
    bundled = functools.cache(lambda study: open_source(str(bundled_studies()[study])))
    words = (
        []
        if name is None
        else [str(local_path(name).resolve()) if local_path(name).exists() else name]
    )
    command = shlex.join(["dvsweep", "explore", *words, "--port", str(port), "--no-browser"])

    def open_page(document: Any) -> None:
        own = source or bundled(study_in(document.session_context.request.arguments))
        Page(own, files, command, document)

    return open_page


def serve(name: str | None, port: int, announce: Callable[[str], None]) -> None:
    """Serve the explorer until Ctrl-C. With no name, list the studies. Port 0 is any port."""
    try:
        sockets = netutil.bind_sockets(port, LOOPBACK)
    except OSError as error:
        remedy = "give another --port, or leave it out"
        raise InputError(f"cannot listen on port {port}: {error.strerror}; {remedy}") from None
    port, files = sockets[0].getsockname()[1], Files()
    open_page = page_opener(name, port, files)
    hosts = [f"{host}:{port}".removesuffix(":80") for host in (LOOPBACK, "localhost")]
    divert_warnings()
    validation.silence(validation.warnings.EMPTY_LAYOUT)  # such as the list of bounds, with none
    logging.getLogger("dvsweep").setLevel(logging.WARNING)
    logging.getLogger("tornado.access").setLevel(logging.ERROR)
    settings.resources.set_value("server")  # whatever the environment says: none from the network
    settings.allowed_ws_origin.set_value(hosts)  # likewise

    async def run() -> None:
        application = OwnOriginOnly(
            open_page,
            hosts=hosts,
            has_gallery=name is None,
            extra_patterns=[
                (ROUTE, FileHandler, {"files": files}),
                (PICTURE_ROUTE, PictureHandler),
                ("/alive", AliveHandler),
            ],
            check_unused_sessions_milliseconds=1000,  # so that a closed tab's work soon stops
            unused_session_lifetime_milliseconds=10_000,
        )
        listener = httpserver.HTTPServer(application)
        listener.add_sockets(sockets)
        BaseServer(ioloop.IOLoop.current(), application, listener).start()
        announce(f"http://{LOOPBACK}:{port}/")
        await asyncio.Event().wait()

    asyncio.run(run())
