"""A frame's contour lines and their labels, as the stored pictures choose them."""

from typing import Any, NamedTuple

import contourpy
import numpy as np
import xarray as xr

from ...plots import maps
from ...plots.spec import Plot
from ...plots.style import number_text
from ..axes import Axis, Span
from ..frames import Frame

MOST_CELLS = 160  # along an axis: a finer line would take longer than the map does
MOST_LINES = 200  # of one level
LABEL_GAP = (0.075, 0.05)  # between labels, as shares of the chart's width and height
Labels = list[tuple[float, float, str]]


class Contours(NamedTuple):
    """The data of one set of lines, and of their labels."""

    lines: dict[str, list[Any]]
    labels: dict[str, list[Any]]


def as_contours(lines: list[np.ndarray], labels: Labels) -> Contours:
    xs, ys = ([line[:, n].copy() for line in lines] for n in range(2))
    columns = {key: [each[n] for each in labels] for n, key in enumerate(("x", "y", "text"))}
    return Contours({"xs": xs, "ys": ys}, columns)


NO_CONTOURS = as_contours([], [])


def surface_of(frame: Frame, quantity: xr.DataArray) -> maps.Surface:
    """Return a quantity over the chart's places, thinned for contours."""
    steps = {
        d: slice(None, None, -(-p.size // MOST_CELLS))
        for d, p in zip(frame.view.shown, frame.places, strict=True)
    }
    x, y = (
        xr.DataArray(p[steps[d]], dims=d)
        for d, p in zip(frame.view.shown, frame.places, strict=True)
    )
    return maps.Surface(frame.data, x, y, quantity.isel(steps))


def levels_for(surface: maps.Surface, keys: dict[str, Any], limits: Span | None) -> list[float]:
    """Return the levels that a plot's keys ask for, within these limits or the values' own."""
    if codes := sorted(maps.categories_of(surface.quantity)):
        return [code + 0.5 for code in codes[:-1]]
    low, high = limits or maps.color_range(Plot(), surface.z)
    return maps.choose_levels(keys.get("levels"), low, high, surface.is_date)


def label_place(
    line: np.ndarray, axes: list[Axis], spans: Any, taken: list[np.ndarray]
) -> int | None:
    """Return the index of the point on a line that is furthest from the frame and other labels."""
    ends = [axis.even(np.array(span)) for axis, span in zip(axes, spans, strict=True)]
    shares = np.column_stack(
        [
            (a.even(line[:, n]) - e[0]) / np.ptp(e)
            for n, (a, e) in enumerate(zip(axes, ends, strict=True))
        ]
    )
    if np.ptp(shares, axis=0).max() < 0.08:
        return None
    room = np.minimum((2 * np.minimum(shares, 1 - shares) / LABEL_GAP).min(axis=1), 4.0)
    for other in taken:
        room = np.minimum(room, (np.abs(shares - other) / LABEL_GAP).max(axis=1))
    best = int(np.argmax(room - 0.2 * np.abs(np.linspace(-1, 1, len(line)))))
    if room[best] < 1:
        return None
    taken.append(shares[best])
    return best


def contours_of(
    surface: maps.Surface,
    levels: list[float],
    axes: list[Axis],
    spans: Any,
    taken: list[np.ndarray],
) -> Contours:
    """Return a surface's contours. `taken` has the places of the labels so far, and gains these."""
    lines, labels = list[np.ndarray](), Labels()
    has_numbers = not maps.categories_of(surface.quantity)
    for field, chosen in maps.contour_fields(surface, levels):
        tracer = contourpy.contour_generator(*surface.grid, field, line_type="Separate")
        for level in chosen:
            traced: Any = tracer.lines(level)
            found = sorted(traced, key=len, reverse=True)[:MOST_LINES]
            lines += found
            for line in found[: 2 * has_numbers]:
                if (place := label_place(line, axes, spans, taken)) is not None:
                    labels.append(
                        (line[place, 0], line[place, 1], number_text(level, surface.is_date))
                    )
    return as_contours(lines, labels)
