"""The errors and warnings of dvsweep, and helpers for the wording of their messages."""

import contextlib
import difflib
import sys
import warnings
from collections.abc import Iterable, Iterator

# The frames that a warning skips. The last two run our cached properties and context managers.
OWN_FRAMES = ("dvsweep", "functools", "contextlib")
MOST_NAMES = 24  # a longer list of choices is cut to the nearest three
MEMORY_REMEDY = (
    "write the result to a file with dvsweep.run(study, output=...), or use lazy=True, fewer cells "
    "or outputs, or minimize and over"
)


class InputError(ValueError):
    """An input cannot be right. The message names the cause and the remedy."""


class NoSolutionError(InputError):
    """A plan was requested for a case that has no solution."""


class AmbiguousError(InputError):
    """A value in a table could mean two things. Unlike a bad value, this stops the whole run."""


class TooLargeError(InputError, MemoryError):
    """A run needs more memory than this process may have."""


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
    if not match and len(names) > MOST_NAMES:
        closest = ", ".join(difflib.get_close_matches(str(name).lower(), names, 3, cutoff=0))
        remedy = f"the nearest of the {len(names)} choices are {closest}"
    return InputError(f"{name!r} is not {what}; {remedy}")


def missing_extra(needed_by: str, extra: str) -> InputError:
    """Return the error for an optional extra that is not installed, with a command that works.

    The command names the extra's own packages, because dvsweep is not on PyPI.
    """
    from importlib import metadata

    requirements: list[str] = []
    with contextlib.suppress(metadata.PackageNotFoundError):
        requirements = metadata.requires("dvsweep") or []
    packages = [f'"{each.split(";")[0].strip()}"' for each in requirements if f'"{extra}"' in each]
    direct = f"pip install {' '.join(packages)}, or " * bool(packages)
    return InputError(
        f'{needed_by} needs the extra {extra}; run {direct}pip install ".[{extra}]" in dvsweep\'s '
        "clone"
    )


@contextlib.contextmanager
def explaining_memory_errors() -> Iterator[None]:
    """Turn a MemoryError into one that says what to do about it."""
    try:
        yield
    except MemoryError as error:
        if isinstance(error, TooLargeError):
            raise
        cause = f" ({error})" if str(error) else ""
        raise TooLargeError(f"there is not enough memory{cause}; {MEMORY_REMEDY}") from None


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
