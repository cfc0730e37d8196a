"""Paths as users give them, and as the netCDF library needs them."""

import ctypes
import os
import re
import sys
from pathlib import Path
from typing import Any

from ..errors import InputError

URL = re.compile(r"([a-zA-Z][\w+.-]+)::?[/\\]")  # a Path keeps only one of its two slashes


def local_path(value: Any) -> Path:
    """Return a user's path with `~` expanded, or raise if it is a URL or not a path."""
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(f"{value!r} is not a path; give a file's name")
    if match := URL.match(text := str(os.fspath(value))):
        url = re.sub(r":[/\\]+", "://", text, count=1)
        raise InputError(
            f"{url} is a URL ({match[1]}), and dvsweep reads and writes only local files; "
            "use a local path, and copy the file yourself"
        )
    return Path(os.path.expanduser(text))  # noqa: PTH111, as Path's raises for an unknown user


def netcdf_path(path: Path) -> str:
    """Return a path that the netCDF library can open.

    On Windows the library cannot open a path that is not ASCII, so it is given the short (8.3)
    name.
    """
    if sys.platform != "win32" or str(path).isascii():
        return str(path)
    short = ctypes.create_unicode_buffer(32768)
    ctypes.windll.kernel32.GetShortPathNameW(str(path), short, len(short))
    return short.value or str(path)


def netcdf_hint(path: Path) -> str:
    """Return advice to add to an error from the netCDF library, if the path may be its cause."""
    beyond = sys.platform == "win32" and not netcdf_path(path).isascii()
    return "; on Windows netCDF needs a path in plain ASCII, so move it, or use .zarr" * beyond
