"""What a map, a curve and a front share: a zoomable figure, with marks on two of its cells.

All words go in as PlainText, so that none is a formula.
"""

from typing import Any

from bokeh import models
from bokeh.models.text import PlainText
from bokeh.plotting import figure

from ...plots.best_cell import BEST_COLOR
from ..axes import Axis, Span

WHEEL_SPEED = 1 / 1200  # at Bokeh's own, one flick can shrink a range to nothing
MOST_TICKS = 25


class ZoomableChart:
    """The Bokeh figure for one axis or two."""

    def __init__(self, axes: list[Axis], zoom: tuple[Span, ...]) -> None:
        self.axes, self.is_map = axes, len(axes) == 2
        kinds = ["linear" if axis.kind == "index" else axis.kind for axis in axes]
        ranges = [
            models.Range1d(*span, bounds=axis.widest_span)
            for axis, span in zip(axes, zoom or [axis.whole for axis in axes], strict=True)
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
        self.figure.toolbar.logo = None
        self.label_axes()
        self.best, self.mark = (points_source(name) for name in ("best", "chosen"))

    def label_axes(self) -> None:
        for axis, drawn in zip(
            self.axes, (self.figure.xaxis[0], self.figure.yaxis[0]), strict=False
        ):
            drawn.axis_label = PlainText(axis.title)
            if axis.kind == "index":
                ticks = range(0, axis.places.size, -(-axis.places.size // MOST_TICKS))
                name_ticks(drawn, {n: axis.words_at(n)[:34] for n in ticks})
            elif axis.kind == "datetime":
                drawn.formatter = models.DatetimeTickFormatter(
                    days="%d %b %Y", months="%b %Y", hours="%d %b %H:%M"
                )
                drawn.ticker.desired_num_ticks = 5
            elif axis.kind == "linear":
                drawn.formatter.power_limit_high = 10
        self.figure.axis.axis_label_text_font_style = "normal"
        self.figure.xaxis.major_label_orientation = 0.7 if self.axes[0].kind == "index" else 0

    def add_marks(self) -> None:
        """Add the star on the best cell and the ring on the chosen one, above all else."""
        self.figure.scatter(
            "x", "y", source=self.best, marker="star", size=15, color=BEST_COLOR, line_color="white"
        )
        for color, width in (("white", 4), ("black", 2)):
            ring = {"size": 20, "fill_color": None, "line_width": width, "line_color": color}
            self.figure.scatter("x", "y", source=self.mark, **ring)

    def spans(self) -> tuple[Span, ...]:
        """Return the span of each axis that is in view now."""
        ranges = (self.figure.x_range, self.figure.y_range)[: len(self.axes)]
        return tuple((float(min(r.start, r.end)), float(max(r.start, r.end))) for r in ranges)

    def set_spans(self, spans: tuple[Span, ...]) -> None:
        """Zoom to these spans."""
        ranges = (self.figure.x_range, self.figure.y_range)
        for (start, end), shown in zip(spans, ranges, strict=False):
            shown.update(start=start, end=end)

    def pixels(self) -> tuple[int, int] | None:
        """Return the size of the plotting area, or None until the browser has laid it out."""
        try:
            width, height = self.figure.inner_width, self.figure.inner_height
        except ValueError:
            return None
        return min(max(width, 50), 3000), min(max(height, 50), 2000)


def points_source(name: str) -> models.ColumnDataSource:
    return models.ColumnDataSource({"x": [], "y": []}, name=name)


def put_point(source: models.ColumnDataSource, point: tuple[float, ...] | None) -> None:
    """Move a mark to a point, or hide it."""
    source.data = {key: [point[n]] if point else [] for n, key in enumerate("xy")}


def name_ticks(axis: Any, names: dict[Any, str]) -> None:
    """Give an axis these ticks and labels, or automatic ones if there are none."""
    axis.ticker = models.FixedTicker(ticks=list(names)) if names else models.BasicTicker()
    axis.major_label_overrides = {tick: PlainText(words) for tick, words in names.items()}
