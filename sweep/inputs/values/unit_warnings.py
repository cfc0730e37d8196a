"""Warnings about bare numbers that were probably meant in another unit than the input's own."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ..declarations import CHOICE, DATE, Input
from ..units.convert import Measure, measure_of
from .read import date_seconds, read_number, stated_unit, states_unit

PARTS = ("start", "stop", "step")
MANY_VALUES = 10_000
FAR_APART = 300  # times, for two parts of one range


def time_unit_warning(spec: Input, value: Any, inputs: Mapping[str, xr.Variable]) -> str | None:
    """Return a warning if a time with no unit is so few seconds that days were probably meant."""
    if spec.warn_if_seconds_below is None or states_unit(value):
        return None
    seconds = inputs[spec.name].values
    seconds = seconds[seconds > 0]
    if not seconds.size:
        return None
    is_mixed = isinstance(value, list | tuple) and any(map(states_unit, value))
    is_column = isinstance(value, xr.Variable)  # whose other cells may have units of their own
    telling = np.min(seconds) if is_mixed or is_column else np.max(seconds)
    if not telling < spec.warn_if_seconds_below(inputs):
        return None
    return (
        f"{spec.name} = {telling:g} has no unit, so it is in seconds; days were probably meant: "
        f'write "{telling:g} days", or title its column {spec.name} [days]'
    )


def range_unit_warning(spec: Input, mapping: Any, canonical: bool) -> str | None:
    """Return a warning if only part of a range has a unit,
    and the rest makes sense only in that unit.
    """
    parts = {k: mapping[k] for k in PARTS if k in mapping} if isinstance(mapping, Mapping) else {}
    if spec.kind is CHOICE or not {"start", "stop"} <= parts.keys():
        return None
    measure = Measure(spec.name, "s") if spec.kind is DATE else measure_of(spec, canonical)
    if spec.kind is DATE:
        parts |= {end: f"{date_seconds(spec.name, parts[end]) / 86400} days" for end in PARTS[:2]}
    bare = [key for key, part in parts.items() if stated_unit(part) is None]
    if len(bare) in (0, len(parts)):
        return None
    unit = stated_unit(next(part for key, part in parts.items() if key not in bare))
    taken = {key: read_number(measure, part) for key, part in parts.items()}
    meant = {key: read_number(measure, part, unit) for key, part in parts.items()}
    if taken == meant or not (has_absurd_step(taken, meant) or has_absurd_end(taken, meant, bare)):
        return None
    key = next(key for key in bare if taken[key] != meant[key])
    return (
        f"the range for {spec.name} has {key} = {parts[key]}, which is in {measure.unit} as it has "
        f'no unit; did you mean "{parts[key]} {unit}"?'
    )


def steps_in(parts: Mapping[str, float]) -> float:
    """Return the number of steps in a range, or NaN if it has no step."""
    return abs((parts["stop"] - parts["start"]) / parts["step"]) if parts.get("step") else math.nan


def has_absurd_step(taken: Mapping[str, float], meant: Mapping[str, float]) -> bool:
    """Return whether a range has no step or very many as `taken`, but not as probably `meant`."""
    steps, other = steps_in(taken), steps_in(meant)
    return other >= 1 and (steps < 1 or steps > max(MANY_VALUES, other))


def has_absurd_end(taken: Mapping[str, float], meant: Mapping[str, float], bare: list[str]) -> bool:
    """Return whether an end with no unit is out of all proportion to the parts that have one."""
    size = max(abs(value) for key, value in taken.items() if key not in bare)
    for end in (key for key in bare if key != "step" and meant[key] and taken[key]):
        if not size:  # zero needs a unit only to lend it
            return True
        gap, other = (max(x / size, size / x) for x in (abs(taken[end]), abs(meant[end])))
        if gap > max(FAR_APART, 10 * other):
            return True
    return False
