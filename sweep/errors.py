"""The errors and warnings of dvsweep, and helpers for the wording of their messages."""

import difflib
import sys
import warnings
from collections.abc import Iterable

# The frames that a warning skips. The last two run our cached properties and context managers.
OWN_FRAMES = ("dvsweep", "functools", "contextlib")


class InputError(ValueError):
    """An input cannot be right. The message names the cause and the remedy."""


class NoSolutionError(InputError):
    """A plan was requested for a case that has no solution."""


class AmbiguousError(InputError):
    """A value in a table could mean two things. Unlike a bad value, this stops the whole run."""


class RunError(RuntimeError):
    """The input was valid, but the run failed, for example because the disk was full."""


class CellWarning(UserWarning):
    """Some cells of a result have no value. Their `status` says why."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the user's line: the first frame outside dvsweep."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in OWN_FRAMES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def nearest(name: object, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Return the known name that `name` most resembles, or None if none is close."""
    spelt = {each.lower(): each for each in known}
    matches = difflib.get_close_matches(str(name).lower(), spelt, n=1, cutoff=cutoff)
    return spelt[matches[0]] if matches else None


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for a name that is not among the known ones, with a suggestion."""
    names = list(known)
    longer = [each for each in names if each.endswith(f"_{name}")]
    fewest = [each for each in longer if each.count("_") == str(name).count("_") + 1]
    match = " or ".join(fewest) if 1 < len(fewest) < 5 else nearest(name, names)
    remedy = f"did you mean {match}?" if match else f"choose from {', '.join(names) or '(none)'}"
    return InputError(f"{name!r} is not {what}; {remedy}")


def size_text(size: float) -> str:
    """Format a number of bytes for people to read, such as "1.5 GB"."""
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} PB"


def is_expected(error: Exception) -> bool:
    """Return whether an error's message is enough for a user, without its type or traceback."""
    return isinstance(error, InputError | RunError | OSError | ImportError)
