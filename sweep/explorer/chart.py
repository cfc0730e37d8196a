"""The map or the curve, drawn by Bokeh. All words go in as PlainText, so that none is a formula."""

from typing import Any

import numpy as np
from bokeh import models
from bokeh.models.text import PlainText
from bokeh.plotting import figure
from matplotlib import ticker

from ..plots.data import label_words, value_text
from ..plots.maps import categories_of
from ..plots.style import COLORS
from .axes import Axis, Span
from .raster import PALETTE, Painting, floats_of, pixels_of
from .views import Frame

MOST_TICKS = 25
WHEEL_SPEED = 1 / 1200  # at Bokeh's own, one flick can shrink a range to nothing


class Chart:
    """The Bokeh figure for one choice of axes."""

    def __init__(self, axes: list[Axis]) -> None:
        self.axes, self.is_map = axes, len(axes) == 2
        kinds = ["linear" if axis.kind == "index" else axis.kind for axis in axes]
        ranges = [
            models.Range1d(*axis.whole, bounds=axis.widest_span, min_interval=axis.least_span)
            for axis in axes
        ]
        along = "both" if self.is_map else "width"
        box = models.BoxZoomTool(dimensions=along)
        wheel = models.WheelZoomTool(dimensions=along, speed=WHEEL_SPEED, maintain_focus=False)
        self.figure: Any = figure(
            x_axis_type=kinds[0],
            y_axis_type=kinds[1] if self.is_map else "linear",
            x_range=ranges[0],
            y_range=ranges[1] if self.is_map else models.Range1d(0, 1),
            tools=[box, wheel, models.PanTool(dimensions=along)],
            toolbar_location="right",
            active_drag=box,
            active_scroll=wheel,
            sizing_mode="stretch_both",
            css_classes=["chart"],
        )
        self.figure.toolbar.logo, self.figure.grid.visible = None, not self.is_map
        for axis, drawn in zip(axes, (self.figure.xaxis[0], self.figure.yaxis[0]), strict=False):
            drawn.axis_label = PlainText(axis.title)
            if axis.kind == "index":
                ticks = range(0, axis.places.size, -(-axis.places.size // MOST_TICKS))
                name_ticks(drawn, {n: axis.words_at(n)[:30] for n in ticks})
        self.figure.axis.axis_label_text_font_style = "normal"
        self.figure.xaxis.major_label_orientation = 0.7 if axes[0].kind == "index" else 0
        self.add_glyphs()

    def add_glyphs(self) -> None:
        """Add the empty image, curve, marker and colour bar, which `draw` later fills."""
        self.image = models.ColumnDataSource({key: [] for key in ("image", "x", "y", "dw", "dh")})
        self.curve, self.mark = (models.ColumnDataSource({"x": [], "y": []}) for _ in range(2))
        self.figure.image_rgba(image="image", x="x", y="y", dw="dw", dh="dh", source=self.image)
        draw = self.figure.scatter if self.axes[0].kind == "index" else self.figure.line
        draw("x", "y", source=self.curve, color=COLORS[0], line_width=2)
        ring: dict[str, Any] = {"size": 12, "fill_color": None, "line_width": 2}
        self.figure.scatter("x", "y", source=self.mark, line_color=COLORS[1], **ring)
        mapper = models.LinearColorMapper(palette=PALETTE, low=0, high=1)
        self.bar = models.ColorBar(
            color_mapper=mapper, visible=False, title_text_font_style="normal"
        )
        self.figure.add_layout(self.bar, "right")

    def draw(self, frame: Frame, painting: Painting, spans: tuple[Span, ...]) -> None:
        """Show a frame's cells over these spans."""
        quantity = frame.data[frame.view.variable]
        title = label_words(quantity, frame.data)
        if quantity.dtype.kind == "M":
            title += f", days after {value_text(np.fmin.reduce(quantity.values, axis=None))}"
        (left, right), (bottom, top) = (
            spans if self.is_map else (*spans, self.draw_curve(frame, title))
        )
        pixels = pixels_of(frame, painting.cells, self.axes, spans)
        extent = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
        self.image.data = {"image": [pixels], **extent}
        for axis, drawn, span in zip(self.axes, self.figure.axis, spans, strict=False):
            if axis.kind == "log":
                name_ticks(drawn, {tick: f"{tick:.10g}" for tick in log_ticks(*span)})
        if painting.limits:
            self.bar.color_mapper.update(low=painting.limits[0], high=painting.limits[1])
        if getattr(self.bar.title, "text", None) != title:
            self.bar.title = PlainText(title)
        self.bar.visible = painting.limits is not None

    def draw_curve(self, frame: Frame, title: str) -> Span:
        """Draw a frame as a curve, and return the span of its y axis."""
        y, drawn = floats_of(frame), self.figure.yaxis[0]
        known, names = y[np.isfinite(y)], categories_of(frame.data[frame.view.variable])
        low, high = (known.min(), known.max()) if known.size else (0.0, 1.0)
        margin = 0.5 if names else 0.05 * (high - low) or 0.05 * abs(high) or 1.0
        self.curve.data = {"x": frame.places[0], "y": np.where(np.isfinite(y), y, np.nan)}
        self.figure.y_range.update(start=low - margin, end=high + margin)
        drawn.axis_label = PlainText(title)
        name_ticks(drawn, names)
        return float(low - margin), float(high + margin)

    def spans(self) -> tuple[Span, ...]:
        """Return the span of each axis that is in view now."""
        ranges = (self.figure.x_range, self.figure.y_range)[: len(self.axes)]
        return tuple((float(min(r.start, r.end)), float(max(r.start, r.end))) for r in ranges)

    def show_all(self) -> None:
        """Zoom out to show every cell."""
        ranges = (self.figure.x_range, self.figure.y_range)
        for axis, shown in zip(self.axes, ranges, strict=False):
            shown.update(start=axis.whole[0], end=axis.whole[1])

    def pixels(self) -> tuple[int, int] | None:
        """Return the size of the plotting area, or None until the browser has laid it out."""
        try:
            width, height = self.figure.inner_width, self.figure.inner_height
        except ValueError:
            return None
        return min(max(width, 50), 3000), min(max(height, 50), 2000)


def name_ticks(axis: Any, names: dict[Any, str]) -> None:
    """Give an axis these ticks and labels, or automatic ones if there are none."""
    axis.ticker = models.FixedTicker(ticks=list(names)) if names else models.BasicTicker()
    axis.major_label_overrides = {tick: PlainText(words) for tick, words in names.items()}


def log_ticks(low: float, high: float) -> list[float]:
    """Return ticks for a log axis. Bokeh's own overlap when it spans less than two decades."""
    steps = (1.0, 2.0, 5.0) if high < 1e3 * low else (1.0,)
    locator = ticker.LogLocator(subs=steps) if high > 10 * low else ticker.MaxNLocator(6)
    return [float(tick) for tick in locator.tick_values(low, high) if low <= tick <= high]
