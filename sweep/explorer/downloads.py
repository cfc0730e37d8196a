"""The files that a page offers: a trajectory, its exports, and the view as a study."""

import itertools
import secrets
from collections.abc import Callable

from tornado import ioloop, web

from .source import error_text

# Takes a file's name and a function that makes its contents, and returns its address.
Offer = Callable[[str, Callable[[], bytes]], str]
ROUTE = r"/files/([\w-]+)/([\w.-]+)"
KINDS = {".png": "image/png", ".bsp": "application/octet-stream"}


class Files:
    """The files that the open pages offer for download.

    Each is made only when it is requested, and a page keeps only the latest file of each name.
    """

    def __init__(self) -> None:
        self.folders: dict[str, dict[str, Callable[[], bytes]]] = {}
        self.versions = itertools.count()

    def folder(self) -> tuple[Offer, Callable[[], object]]:
        """Make a folder for one page.

        Return a function that adds a file, and one that deletes the folder.
        """
        own = self.folders[key := secrets.token_urlsafe()] = {}

        def offer(name: str, make: Callable[[], bytes]) -> str:
            own[name] = make
            return f"/files/{key}/{name}?{next(self.versions)}"

        return offer, lambda: self.folders.pop(key, None)


class FileHandler(web.RequestHandler):
    """Serves the files that the pages offer."""

    def initialize(self, files: Files) -> None:
        self.files = files

    async def get(self, folder: str, name: str) -> None:
        if (make := self.files.folders.get(folder, {}).get(name)) is None:
            raise web.HTTPError(404)
        self.set_header("Content-Type", KINDS.get(name[-4:], "text/plain; charset=utf-8"))
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Cache-Control", "no-store")
        try:
            self.write(await ioloop.IOLoop.current().run_in_executor(None, make))
        except Exception as error:
            self.set_status(409)
            self.write(error_text(error))
