"""A result's dimension as an axis on the screen."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from ..formats.cf_time import DTYPE
from ..formats.tdb import DAY
from ..plots.data import label_words, value_text, values_of
from .words import TIME_UNITS, is_time, time_unit

DIVISIONS = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30)
CLOCK_STEPS = (
    *DIVISIONS,
    *(60 * n for n in DIVISIONS),
    *(3600 * n for n in (1, 2, 3, 4, 6, 8, 12)),
)
LEAST_CELLS = 4  # that the user can zoom in to, along an axis with none between its own
FARTHEST = 3  # times an axis's own range, beyond each of its ends
Span = tuple[float, float]  # of places on the screen's scale


@dataclass(frozen=True)
class Axis:
    """One dimension of a result, as an axis of the chart.

    A place is a coordinate on the chart: the value itself, milliseconds for a date, days for a long
    time, or an index if the values have no order.
    """

    dim: str
    values: xr.DataArray  # what tells its cells apart
    title: str
    kind: str  # as Bokeh has them: linear, log or datetime; or index
    unit: float = 1.0  # of the places, in the values' own
    feeds: str | None = None  # the input to solve for between its values, if there is one
    label: str = ""  # the study's own words for it
    unit_name: Any = None  # as a plot's `units` has it, unless it is the values' own
    margin: float = 0.0  # beyond the values, as a share of their range

    def places_of(self, values: np.ndarray) -> np.ndarray:
        """Return the places of these values."""
        if self.kind == "datetime":
            return 1e3 * values.astype(DTYPE).astype(float)
        return values / self.unit

    @cached_property
    def places(self) -> np.ndarray:
        """The place of each of the result's own cells."""
        if self.kind == "index":
            return np.arange(float(self.values.size))
        return self.places_of(self.values.values)

    @cached_property
    def whole(self) -> Span:
        """The span that shows every cell."""
        ends = self.places[np.isfinite(self.places)] if self.margin else self.places[[0, -1]]
        margin = 0.5 if self.kind == "index" else self.margin * (np.ptp(ends) or abs(ends[0]) or 1)
        return float(ends.min() - margin), float(ends.max() + margin)

    @cached_property
    def widest_span(self) -> Span:
        """The widest span to which the user may zoom out."""
        (low, high), beyond = self.whole, FARTHEST * bool(self.feeds or self.margin)
        if self.kind == "log":
            factor = min(high / low, 100.0) ** beyond
            return low / factor, high * factor
        return low - beyond * (high - low), high + beyond * (high - low)

    @cached_property
    def least_span(self) -> float:
        """The narrowest span to which the user may zoom in, so that a map still has its cells."""
        low, high = self.whole
        if not (self.feeds or self.margin):  # it has only its own cells
            gaps = np.abs(np.diff(self.places[:: 1 + self.places.size // 10_000]))
            gap = float(gaps.max(initial=1e-300)) / (1 + self.places.size // 10_000)
            return min(LEAST_CELLS * gap, 0.99 * (high - low))
        least = {"datetime": 3.6e6, "log": 1e-4 * low}
        return min(
            least.get(self.kind, max(1e-5 * (high - low), 1e-9 * max(-low, high))), (high - low) / 2
        )

    def widened(self, span: Span) -> Span:
        """Return a span, or the least that is allowed about its middle if it is narrower."""
        if span[1] - span[0] >= self.least_span * (1 - 1e-6):
            return span
        first, last = self.widest_span
        low = min(max((sum(span) - self.least_span) / 2, first), last - self.least_span)
        return low, low + self.least_span

    def even(self, places: Any) -> Any:
        """Return places on a scale that is linear across the screen."""
        return np.log(np.maximum(places, 1e-300)) if self.kind == "log" else places

    def cells_in(self, span: Span, most: int) -> slice:
        """Return the slice of the cells in a span and one beyond each end,
        thinned to about `most`.
        """
        rises = self.places[0] <= self.places[-1]
        low, high = np.searchsorted(self.places[:: 1 if rises else -1], span)
        low, high = max(int(low) - 1, 0), min(int(high) + 1, self.places.size)
        low, high = (low, high) if rises else (self.places.size - high, self.places.size - low)
        return slice(low, high, max(round((high - low) / most), 1))

    def range_over(self, span: Span, count: int) -> dict[str, Any]:
        """Return a range of about `count` values across a span, as a study would write it."""
        low, high = (place * self.unit for place in span)
        if self.kind == "log":
            return {"start": low, "stop": high, "count": count, "scale": "log"}
        if self.kind == "datetime":
            return date_range(low / 1e3, high / 1e3, count)
        return round_range(low, high, count)

    def words_at(self, position: int) -> str:
        """Return the value of the cell at a position, as text."""
        return value_text(self.values.values[position])


def date_range(low: float, high: float, count: int) -> dict[str, Any]:
    """Return a range of about `count` dates, in steps of whole days or round divisions of a day."""
    wanted = max((high - low) / count, 1)
    step = min(
        (*CLOCK_STEPS, max(round(wanted / DAY), 1) * round(DAY)), key=lambda s: abs(s - wanted)
    )
    first = step * round(low / step)
    last = max(step * round(high / step), first + step)
    start, stop = (str(np.datetime64(second, "s")) for second in (first, last))
    return {"start": start, "stop": stop, "step": f"{step} s"}


def round_range(low: float, high: float, count: int) -> dict[str, Any]:
    """Return a range in multiples of a two-digit step,
    so that a cell's command is short and exact.
    """
    step = float(f"{max((high - low) / count, 1e-13 * abs(high), 1e-300):.1e}")
    first, last, digits = round(low / step), round(high / step), 1 - math.floor(math.log10(step))
    start, stop = (round(step * n, digits) for n in (first, max(last, first + 1)))
    return {"start": start, "stop": stop, "step": step}


def axis_of(data: xr.Dataset, dim: str, feeds: str | None, plot: Mapping[str, Any]) -> Axis:
    """Return the axis for a dimension, with any label, unit and scale that a plot gives it."""
    name = feeds or dim
    if name not in data.coords:
        worded = (n for n, v in data.coords.items() if v.dims == (dim,) and v.dtype.kind in "OU")
        name = str(next(worded, dim))
    values, key = (
        values_of(data, name, {}),
        next((k for k in "xy" if plot.get(k) in (dim, name)), ""),
    )
    label = str(plot.get(f"{key}_label", ""))
    is_counted = not feeds and values.dtype.kind in "fiu" and is_count(values.values)
    if name not in data.coords or is_counted or not is_ordered(values.values):
        return Axis(dim, values, label_words(values, data, label), "index", label=label)
    if values.dtype.kind == "M":
        return Axis(
            dim, values, label_words(values, data, label), "datetime", feeds=feeds, label=label
        )
    is_log = plot.get(f"{key}_scale") == "log" or is_geometric(values.values)
    axis = in_unit(
        data, Axis(dim, values, "", "linear", feeds=feeds, label=label), plot["units"].get(name)
    )
    return (
        dataclasses.replace(axis, kind="log")
        if is_log and values.values[[0, -1]].min() > 0
        else axis
    )


def in_unit(data: xr.Dataset, axis: Axis, unit: Any) -> Axis:
    """Return an axis of numbers in this unit. With none, a long time is in days or hours."""
    values, name = axis.values, str(axis.values.name)
    largest = float(np.nanmax(np.abs(values.values)))
    if not unit and is_time(values) and time_unit(largest) != "s":
        unit = time_unit(largest)
    sample = values_of(
        data.drop_dims(values.dims).assign({name: ((), 1.0, values.attrs)}), name, {name: unit}
    )
    size = TIME_UNITS.get(unit) if isinstance(unit, str) else None
    title = label_words(sample, data, axis.label)
    return dataclasses.replace(axis, title=title, unit=size or 1 / float(sample), unit_name=unit)


def objective_axis(data: xr.Dataset, name: str) -> Axis:
    """Return the axis for one objective of a front."""
    if data[name].dtype.kind == "M":
        return Axis(name, data[name], label_words(data[name], data), "datetime", margin=0.05)
    return in_unit(data, Axis(name, data[name], "", "linear", margin=0.05), None)


def is_ordered(values: np.ndarray) -> bool:
    """Return whether values are finite numbers or dates that strictly rise or strictly fall."""
    if values.dtype.kind not in "fiuM" or values.size < 2:
        return False
    is_finite = np.isfinite(values[[0, -1]]).all()
    return bool(
        is_finite and ((values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all())
    )


def is_count(values: np.ndarray) -> bool:
    """Return whether values are a few small whole numbers, such as counts of impulses."""
    return values.size < 10 and bool(np.isin(values, np.arange(10)).all())


def is_geometric(values: np.ndarray) -> bool:
    """Return whether values have a constant ratio and span more than a decade."""
    if not values[:100].all():
        return False
    ratios = values[1:100] / values[:-1][:99]
    is_wide = not 0.1 < values[-1] / values[0] < 10
    return values.size > 3 and is_wide and bool(np.allclose(ratios, ratios[0], 1e-9, 0))


def nearest_cells(axis: Axis, places: np.ndarray, wanted: Any) -> np.ndarray:
    """Return the position of the cell that covers each place in `wanted`, or -1 if none does."""
    order = np.argsort(places)
    middles, at = axis.even(places[order]), axis.even(np.atleast_1d(wanted))
    halves = np.diff(middles) / 2 if middles.size > 1 else np.array([0.5])
    edges = np.r_[
        middles[0] - halves[0], (middles[:-1] + middles[1:]) / 2, middles[-1] + halves[-1]
    ]
    return np.r_[-1, order, -1][np.searchsorted(edges, at)]
