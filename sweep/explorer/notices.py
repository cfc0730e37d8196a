"""Collecting the warnings of each thread, so that they reach the page that caused them."""

import contextlib
import threading
import warnings
from collections.abc import Iterator
from typing import Any

from ..errors import CellWarning

THREAD = threading.local()


def divert_warnings() -> None:
    """Send warnings to `collecting` from now on. Python's own catching is not safe with threads."""
    usual = warnings.showwarning

    def show(message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
        if category is UserWarning and (found := getattr(THREAD, "found", None)) is not None:
            found.append(str(message))
        else:
            usual(message, category, *where, **more)

    warnings.showwarning = show
    warnings.simplefilter("always", UserWarning)  # each view needs its own, even if it is a repeat
    warnings.simplefilter("ignore", CellWarning)  # the page shows such cells, and why


@contextlib.contextmanager
def collecting() -> Iterator[list[str]]:
    """Give a list that gains the text of each warning on this thread."""
    THREAD.found = []
    try:
        yield THREAD.found
    finally:
        THREAD.found = None
