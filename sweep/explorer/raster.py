"""A frame's cells as pixels, in the colours of the stored pictures."""

import itertools
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps, colors

from dvsweep.kernels.status import MEANINGS

from ..plots import porkchops
from ..plots.maps import CATEGORY_COLORS, categories_of, color_range
from ..plots.spec import Plot
from ..plots.style import GREYS
from .axes import Axis, Span, nearest_cells
from .views import Frame

PALETTE = [colors.to_hex(color) for color in colormaps["viridis"](np.arange(256))]
SAMPLE = 20_000  # cells enough to choose a range of colours by


class Painting(NamedTuple):
    """The colours of a frame's cells, with their legend."""

    cells: np.ndarray  # RGBA, each packed in one number
    limits: Span | None  # of the colour bar, if there is one
    legend: dict[str, str]  # from words to colour


def pack_colors(names: list[str]) -> np.ndarray:
    """Return colours as RGBA bytes, packed into one integer each."""
    return np.rint(255 * colors.to_rgba_array(names)).astype(np.uint8).view(np.uint32)[:, 0]


def floats_of(frame: Frame) -> np.ndarray:
    """Return a frame's variable as floats, with dates as days from the earliest."""
    values = frame.data[frame.view.variable].values
    if values.dtype.kind == "M":
        return (values - np.fmin.reduce(values, axis=None)) / np.timedelta64(1, "D")
    return values.astype(float, copy=False)


def meanings_for(record: dict[str, Any]) -> dict[str, str]:
    """Map each status to its explanation, for the result of this study."""
    bounded = ", or the cell is outside the bounds" * bool(record.get("subject_to"))
    return {**MEANINGS, "infeasible": MEANINGS["infeasible"] + bounded}


def paint(frame: Frame, wanted: Span | None) -> Painting:
    """Return the colour of each cell. For a curve, only unsolved cells get one, as a background."""
    quantity, z = frame.data[frame.view.variable], floats_of(frame)
    names = {0: "ok"} if quantity.name == "status" else categories_of(quantity)
    cells, limits, legend, regions = np.zeros(z.shape, np.uint32), None, {}, []
    if z.ndim == 2 and names:
        palette = zip(names.items(), itertools.cycle(CATEGORY_COLORS))
        regions = [(name, z == code, color) for (code, name), color in palette]
    elif z.ndim == 2:
        low, high = limits = wanted or limits_of(frame, z)
        shades = np.nan_to_num(np.clip((z - low) * (255 / (high - low)), 0, 255)).astype(np.uint8)
        cells = pack_colors(PALETTE)[shades]
        regions = [(f"over {high:.4g}", z > high, porkchops.TOO_DEAR)]
        regions += [(f"under {low:.4g}", z < low, "#000000")]
    for words, where, color in regions + unsolved_regions(frame):
        if where.any():
            cells[where], legend[words] = pack_colors([color])[0], color
    return Painting(cells, limits, legend)


def unsolved_regions(frame: Frame) -> list[tuple[str, np.ndarray, str]]:
    """Return the explanation, the cells and the colour of each status other than `ok`."""
    kinds = list(enumerate(meanings_for(frame.record).items()))[1:]
    return [(": ".join(words), frame.data["status"].values == n, GREYS[n]) for n, words in kinds]


def limits_of(frame: Frame, z: np.ndarray) -> Span:
    """Return the range of the colour scale, chosen from a sample of the values."""
    known = z[np.isfinite(z)]
    if not known.size:
        return 0.0, 1.0
    sample = np.r_[known[:: known.size // SAMPLE + 1], known.min(), known.max()]
    is_porkchop = porkchops.second_axis(frame.data) and porkchops.is_cost(frame.view.variable)
    useful = (
        porkchops.useful_range(frame.data[frame.view.variable], sample) if is_porkchop else None
    )
    low, high = map(float, useful or color_range(Plot(), sample))
    return low, high if high > low else low + (1e-12 * abs(low) or 1.0)


def pixels_of(
    frame: Frame, cells: np.ndarray, axes: list[Axis], spans: tuple[Span, ...]
) -> np.ndarray:
    """Return the image of the cells, with rows from the bottom up.

    Cells need not be evenly spaced, so each pixel looks up its own.
    """
    image = np.pad(cells, (0, 1))  # for the position -1
    for number, (axis, places, span) in enumerate(zip(axes, frame.places, spans, strict=True)):
        count = frame.view.pixels[number]
        edges = (np.geomspace if axis.kind == "log" else np.linspace)(*span, 2 * count + 1)
        image = image.take(nearest_cells(axis, places, edges[1::2]), number)
    return np.ascontiguousarray(np.atleast_2d(image.T))
