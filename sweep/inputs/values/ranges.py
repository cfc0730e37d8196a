"""Axes given as {start, stop, count} or {start, stop, step}. `stop` is included."""

import math
import numbers
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, unknown
from ..size_limits import check_length

KEYS = ("start", "stop", "count", "step", "scale")

Reader = Callable[[Any], float]


class Range(NamedTuple):
    """An axis whose length is known before any memory is spent on its values."""

    length: int
    values: Callable[[], np.ndarray]


def plan_range(name: str, spec: Mapping[str, Any], end: Reader, step: Reader) -> Range:
    """Return the axis that a table of keys describes.

    `end` and `step` convert the ends and the step, as they were written, to numbers.
    """
    for key in spec:
        if key not in KEYS:
            raise unknown(f"a key of the range for {name}", key, KEYS)
    if "start" not in spec or "stop" not in spec or ("count" in spec) == ("step" in spec):
        raise InputError(f"the range for {name} needs start, stop, and either count or step")
    start, stop, scale = end(spec["start"]), end(spec["stop"]), spec.get("scale", "linear")
    if not math.isfinite(stop - start):
        raise InputError(f"{name} runs from {start:g} to {stop:g}; both ends must be finite")
    if scale not in ("linear", "log"):
        raise unknown(f"a scale for {name}", scale, ("linear", "log"))
    if "count" in spec:
        return range_by_count(name, start, stop, spec["count"], scale == "log")
    if scale == "log":
        raise InputError(f"{name} has a log scale and a step; give count instead")
    return range_by_step(name, start, stop, step(spec["step"]))


def range_by_count(name: str, start: float, stop: float, count: Any, log: bool) -> Range:
    """Return the axis with `count` values from `start` to `stop`."""
    is_number = isinstance(count, numbers.Real) and not isinstance(count, bool)
    if not (is_number and count >= 1 and count % 1 == 0):
        raise InputError(f"{name} has count = {count!r}; it must be a whole number, 1 or more")
    check_length(name, count)
    if log and not start * stop > 0:
        raise InputError(f"{name} has a log scale from {start:g} to {stop:g}; it cannot reach 0")
    return Range(
        int(count), lambda: (np.geomspace if log else np.linspace)(start, stop, int(count))
    )


def range_by_step(name: str, start: float, stop: float, step: float) -> Range:
    """Return the axis from `start` in steps of `step`, as far as `stop`."""
    if step == 0 or not math.isfinite(step):
        raise InputError(f"{name} has step = {step:g}; the step must be finite and not zero")
    steps = (stop - start) / step
    if steps < 0:
        raise InputError(f"{name} has step = {step:g}, which leads away from stop; change its sign")
    check_length(name, steps + 1)
    count = math.floor(steps * (1 + 1e-12) + 1e-9) + 1
    return Range(count, lambda: steps_from(start, stop, step, np.arange(count, dtype=float)))


def steps_from(start: float, stop: float, step: float, index: np.ndarray) -> np.ndarray:
    """Return start + step * index, rounded to the decimals in which those were written."""
    # In whole numbers of the last decimal place, 0.1 steps give 0.3 and not 0.30000000000000004.
    places = max(0, *(-int(Decimal(repr(x)).as_tuple().exponent) for x in (start, step)))
    if places <= 12 and max(abs(start), abs(stop)) * 10**places < 2**52:
        return (round(start * 10**places) + round(step * 10**places) * index) / 10**places
    return np.clip(start + step * index, min(start, stop), max(start, stop))
