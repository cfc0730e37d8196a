"""An exception from one cell of a user's problem."""

import sys

from ..errors import RunError


def cell_failure(problem: str, inputs: str, error: Exception) -> RunError:
    cause = type(error).__name__ + (f" ({error})" if str(error) else "")
    return failure_of_kind(
        next(kind for kind in type(error).__mro__ if is_importable(kind)),
        f"{problem} raised {cause} in the cell where {inputs}; "
        "returning NaN (math.nan) there would cost that cell alone, and not the run",
    )


def is_importable(kind: type) -> bool:
    return getattr(sys.modules.get(kind.__module__), kind.__qualname__, None) is kind


def failure_of_kind(kind: type, message: str) -> RunError:
    """A RunError that is also what the user raised, so that their `except` still catches it."""
    methods = {
        "__init__": Exception.__init__,
        "__str__": lambda _: message,
        "__reduce__": lambda _: (failure_of_kind, (kind, message)),
    }
    try:
        return type("RunError", (RunError, kind), methods)(message)
    except TypeError:  # not every two classes can be combined
        return RunError(message)
