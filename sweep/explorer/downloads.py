"""The files that a page offers: a trajectory, its exports, and the view as a study."""

import itertools
import secrets
from collections.abc import Callable

from tornado import ioloop, web

from .details import Offer

ROUTE = r"/files/([\w-]+)/([\w.-]+)"


class Files:
    """Each is made when it is asked for. A page has only the latest of any one name."""

    def __init__(self) -> None:
        self.folders: dict[str, dict[str, Callable[[], bytes]]] = {}
        self.versions = itertools.count()

    def folder(self) -> tuple[Offer, Callable[[], object]]:
        """How to put a file in a new folder, and how to forget that folder."""
        own = self.folders[key := secrets.token_urlsafe()] = {}

        def offer(name: str, make: Callable[[], bytes]) -> str:
            own[name] = make
            return f"/files/{key}/{name}?{next(self.versions)}"

        return offer, lambda: self.folders.pop(key, None)


class FileHandler(web.RequestHandler):
    def initialize(self, files: Files) -> None:
        self.files = files

    async def get(self, folder: str, name: str) -> None:
        if (make := self.files.folders.get(folder, {}).get(name)) is None:
            raise web.HTTPError(404)
        self.set_header(
            "Content-Type", "image/png" if name.endswith(".png") else "text/plain; charset=utf-8"
        )
        self.set_header("X-Content-Type-Options", "nosniff")
        self.write(await ioloop.IOLoop.current().run_in_executor(None, make))
