"""The chart of a Pareto front: one objective against the other, over a sample of the cells."""

import numpy as np

from ...plots.fronts import cloud_of
from ...plots.spec import Plot
from ...plots.style import COLORS
from ..axes import Span, objective_axis
from ..best import Position
from ..frames import Frame
from ..source import Source
from .base import ZoomableChart

CLOUD_COLOR = "#bfbfbf"


class FrontChart(ZoomableChart):
    """The points of a front. They are all read at once, so nothing changes as the user zooms."""

    def __init__(self, source: Source, frame: Frame) -> None:
        super().__init__(
            [objective_axis(frame.data, name) for name in source.front], frame.view.zoom
        )
        self.points = np.column_stack([axis.places for axis in self.axes])
        self.legend = {"the Pareto front": COLORS[0]}
        if (cloud := cloud_of(Plot(frame.data), list(source.front))) is not None:
            places = (axis.places_of(cloud[axis.dim].values) for axis in self.axes)
            self.figure.scatter(*places, size=3, color=CLOUD_COLOR)
            self.legend["a sample of the other cells"] = CLOUD_COLOR
        self.figure.scatter(*self.points.T.copy(), size=7, color=COLORS[0], name="front")
        self.add_marks()

    def draw(self, *_: object) -> None:
        """Do nothing, since the points never change."""

    def position_at(self, frame: Frame, point: tuple[float, ...]) -> Position | None:
        """Return the position of the point of the front that is nearest on the screen."""
        spans: tuple[Span, ...] = self.spans()
        distances = np.hypot(*((self.points - point) / np.ptp(spans, axis=1)).T)
        return {frame.view.shown[0]: int(np.argmin(np.nan_to_num(distances, nan=np.inf)))}

    def point_of(self, _: Frame, position: Position) -> tuple[float, ...]:
        """Return the point of the chart that stands for a cell."""
        return tuple(self.points[*position.values()].tolist())
