"""The chart of a grid of cells: a map, or a curve."""

from typing import Any

import numpy as np
from bokeh import models
from bokeh.models.text import PlainText
from matplotlib import ticker

from ...plots.maps import categories_of, choose_levels
from ...plots.style import COLORS, as_numbers, number_text
from ..axes import Axis, Span, nearest_cells
from ..best import Position
from ..frames import Frame
from .base import ZoomableChart, name_ticks, points_source
from .contours import NO_CONTOURS
from .raster import OVERLAY_COLOR, PALETTE, Painting, pixels_of


class GridChart(ZoomableChart):
    """A map for two axes, or a curve for one."""

    def __init__(self, axes: list[Axis], zoom: tuple[Span, ...]) -> None:
        super().__init__(axes, zoom)
        self.figure.grid.visible, self.heights = not self.is_map, np.zeros(0)
        self.image = models.ColumnDataSource({key: [] for key in ("image", "x", "y", "dw", "dh")})
        self.figure.image_rgba(image="image", x="x", y="y", dw="dw", dh="dh", source=self.image)
        self.curve = points_source("curve")
        draw = self.figure.scatter if axes[0].kind == "index" else self.figure.line
        draw("x", "y", source=self.curve, color=COLORS[0], line_width=2)
        self.contours = [
            self.add_contours("contours", "black", {"line_width": 0.7}),
            self.add_contours("overlay", OVERLAY_COLOR, {"line_width": 1.6, "line_dash": "dashed"}),
        ]
        self.add_marks()
        mapper = models.LinearColorMapper(palette=PALETTE, low=0, high=1)
        self.bar = models.ColorBar(
            color_mapper=mapper, visible=False, title_text_font_style="normal", width=14
        )
        self.figure.add_layout(self.bar, "right")

    def add_contours(self, name: str, color: str, line: dict[str, Any]) -> tuple[Any, Any]:
        """Add an empty set of lines with their labels, and return the sources of both."""
        lines = models.ColumnDataSource(dict(NO_CONTOURS.lines), name=name)
        labels = models.ColumnDataSource(dict(NO_CONTOURS.labels), name=f"{name} labels")
        self.figure.multi_line("xs", "ys", source=lines, line_color=color, **line)
        box = {"background_fill_color": "white", "background_fill_alpha": 0.8, "padding": 1}
        words = {"text_color": color, "text_font_size": "11px", "anchor": "center"}
        self.figure.text("x", "y", "text", source=labels, **box, **words)
        return lines, labels

    def draw(self, frame: Frame, painting: Painting, spans: tuple[Span, ...]) -> None:
        """Show a frame's cells over these spans."""
        (left, right), (bottom, top) = (
            spans if self.is_map else (*spans, self.draw_curve(frame, painting))
        )
        pixels = pixels_of(frame, painting.cells, self.axes, spans)
        extent = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
        self.image.data = {"image": [pixels], **extent}
        for sources, contours in zip(self.contours, painting.contours, strict=True):
            sources[0].data, sources[1].data = map(dict, contours)
        for axis, drawn, span in zip(self.axes, self.figure.axis, spans, strict=False):
            if axis.kind == "log":
                name_ticks(drawn, {tick: f"{tick:.10g}" for tick in log_ticks(*span)})
        if painting.limits:
            self.bar.color_mapper.update(low=painting.limits[0], high=painting.limits[1])
            ticks = date_ticks(painting, *painting.limits)
            if ticks or self.bar.major_label_overrides:
                name_ticks(self.bar, ticks)
        if getattr(self.bar.title, "text", None) != painting.title:
            self.bar.title = PlainText(painting.title)
        self.bar.visible = painting.limits is not None

    def draw_curve(self, frame: Frame, painting: Painting) -> Span:
        """Draw a frame as a curve, and return the span of its y axis."""
        y, drawn = as_numbers(painting.quantity.values), self.figure.yaxis[0]
        known, names = y[np.isfinite(y)], categories_of(painting.quantity)
        low, high = (known.min(), known.max()) if known.size else (0.0, 1.0)
        margin = 0.5 if names else 0.05 * (high - low) or 0.05 * abs(high) or 1.0
        self.heights = np.where(np.isfinite(y), y, np.nan)
        self.curve.data = {"x": frame.places[0], "y": self.heights}
        self.figure.y_range.update(start=low - margin, end=high + margin)
        drawn.axis_label = PlainText(painting.title)
        name_ticks(drawn, names or date_ticks(painting, low, high))
        return float(low - margin), float(high + margin)

    def position_at(self, frame: Frame, point: tuple[float, ...]) -> Position | None:
        """Return the position of the cell at a point of the chart, or None if there is none."""
        along = zip(self.axes, frame.places, point, strict=False)
        found = {axis.dim: int(nearest_cells(axis, own, x)[0]) for axis, own, x in along}
        return None if -1 in found.values() else found

    def point_of(self, frame: Frame, position: Position) -> tuple[float, ...]:
        """Return the point of the chart at the middle of a cell."""
        along = zip(self.axes, frame.places, strict=True)
        point = tuple(float(places[position[axis.dim]]) for axis, places in along)
        if self.is_map:
            return point
        height = self.heights[position[self.axes[0].dim]]
        return point[0], float(np.nan_to_num(height, nan=self.figure.y_range.start))


def date_ticks(painting: Painting, low: float, high: float) -> dict[float, str]:
    """Return round dates between two of a painting's values, or nothing if it is not of dates."""
    is_date = painting.quantity.dtype.kind == "M"
    return (
        {float(x): number_text(x, True) for x in choose_levels(6, low, high, True)}
        if is_date
        else {}
    )


def log_ticks(low: float, high: float) -> list[float]:
    """Return ticks for a log axis. Bokeh's own overlap when it spans less than two decades."""
    steps = (1.0, 2.0, 5.0) if high < 1e3 * low else (1.0,)
    locator = ticker.LogLocator(subs=steps) if high > 10 * low else ticker.MaxNLocator(6)
    return [float(tick) for tick in locator.tick_values(low, high) if low <= tick <= high]
