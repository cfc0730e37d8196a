"""A frame's cells as pixels and contours, in the colours of the stored pictures."""

import itertools
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib import colormaps, colors

from dvsweep.kernels.status import MEANINGS

from ...plots import maps, porkchops
from ...plots.data import label_words
from ...plots.style import GREYS, as_numbers
from ..axes import Axis, Span, nearest_cells
from ..frames import Frame
from ..looks import color_keys, overlay_keys, quantity_of, range_of, typed_limits, valley_of
from ..source import Source
from ..views import spans_of
from ..words import number_text
from .contours import NO_CONTOURS, Contours, contours_of, levels_for, surface_of

PALETTE = [colors.to_hex(color) for color in colormaps["viridis"](np.arange(256))]
SHADE, SHADE_SHARE = "#ffffff", 0.68  # over the cells that break a bound
SHADE_SAMPLE = "#b8dcda"  # a middling colour, shaded
OVERLAY_COLOR = maps.OVERLAY_COLORS[0]


class Painting(NamedTuple):
    """The colours of a frame's cells, with their contours and their legend."""

    quantity: xr.DataArray
    title: str
    cells: np.ndarray  # RGBA, each packed in one number
    limits: Span | None  # of the colour bar, if there is one
    legend: dict[str, str]  # from words to colour
    contours: tuple[Contours, Contours] = NO_CONTOURS, NO_CONTOURS  # its own, and the overlay's


def pack_colors(names: list[str]) -> np.ndarray:
    """Return colours as RGBA bytes, packed into one integer each."""
    return np.rint(255 * colors.to_rgba_array(names)).astype(np.uint8).view(np.uint32)[:, 0]


def meanings_for(record: dict[str, Any]) -> dict[str, str]:
    """Map each status to its explanation, for the result of this study."""
    bounded = ", or the cell is outside the bounds" * bool(record.get("subject_to"))
    return {**MEANINGS, "infeasible": MEANINGS["infeasible"] + bounded}


def paint(source: Source, frame: Frame) -> Painting:
    """Return the colour of each cell. For a curve, only unsolved cells get one, as a background."""
    quantity, keys = quantity_of(source, frame, frame.view.variable), color_keys(source, frame.view)
    z, title = (
        as_numbers(quantity.values),
        label_words(quantity, frame.data, keys.get("color_label")),
    )
    names = {0: "ok"} if quantity.name == "status" else maps.categories_of(quantity)
    cells, limits, legend, regions = np.zeros(z.shape, np.uint32), None, {}, []
    if z.ndim == 2 and names:
        palette = zip(names.items(), itertools.cycle(maps.CATEGORY_COLORS))
        regions = [(name, z == code, color) for (code, name), color in palette]
    elif z.ndim == 2:
        valley = valley_of(frame, quantity)
        usual = keys.get("color_limits") or valley or range_of(frame, z)
        low, high = limits = typed_limits(frame.view, usual)
        shades = np.nan_to_num(np.clip((z - low) * (255 / (high - low)), 0, 255)).astype(np.uint8)
        cells = pack_colors(PALETTE)[shades]
        keys = {"levels": porkchops.useful_levels(low, high)} | keys if valley else keys
        regions = [
            (f"over {number_text(high)}", (z > high) & ~frame.is_outside, porkchops.TOO_DEAR)
        ]
    for words, where, color in regions + unsolved_regions(frame):
        if where.any():
            cells[where], legend[words] = pack_colors([color])[0], color
    if frame.is_outside.any():
        shade(cells, frame.is_outside)
        legend["paler: outside the bounds"] = SHADE_SAMPLE
    return with_contours(source, frame, Painting(quantity, title, cells, limits, legend), keys)


def shade(cells: np.ndarray, where: np.ndarray) -> None:
    """Blend these cells towards white, so that their values still show."""
    own, white = (
        each.view(np.uint8).reshape(-1, 4) for each in (cells[where], pack_colors([SHADE]))
    )
    cells[where] = (
        (own + SHADE_SHARE * (white - own.astype(float))).astype(np.uint8).view(np.uint32)[:, 0]
    )


def with_contours(
    source: Source, frame: Frame, painting: Painting, keys: dict[str, Any]
) -> Painting:
    """Return a painting with the contours of its variable and of the overlay, if it is a map."""
    view, axes = frame.view, [source.axes[dim] for dim in frame.view.shown]
    if len(axes) < 2 or any(axis.kind == "index" for axis in axes):
        return painting
    spans, taken, found = spans_of(source, view), list[np.ndarray](), [NO_CONTOURS, NO_CONTOURS]
    layers: dict[int, Any] = (
        {0: (painting.quantity, keys, painting.limits)} if painting.limits else {}
    )
    if view.overlay and frame.has(view.overlay):
        quantity, own = quantity_of(source, frame, view.overlay), overlay_keys(source, frame)
        layers[1] = quantity, own, None
        painting.legend[f"dashed: {label_words(quantity, frame.data, own.get('label'))}"] = (
            OVERLAY_COLOR
        )
    for number, (quantity, own, limits) in layers.items():
        surface = surface_of(frame, quantity)
        levels = levels_for(surface, own, limits)
        found[number] = contours_of(
            maps.without_jumps(surface, own.get("gap")), levels, axes, spans, taken
        )
    return painting._replace(contours=(found[0], found[1]))


def unsolved_regions(frame: Frame) -> list[tuple[str, np.ndarray, str]]:
    """Return the explanation, the cells and the colour of each status other than `ok`."""
    kinds = list(enumerate(meanings_for(frame.record).items()))[1:]
    return [(": ".join(words), frame.data["status"].values == n, GREYS[n]) for n, words in kinds]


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
