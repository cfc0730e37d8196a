"""The best cell and the chosen one: marking them, stating them, and refining the best."""

from collections.abc import Callable
from typing import Any

import xarray as xr
from bokeh import models

from .. import html
from ..address import Places
from ..best import Position, best_position, can_refine, refine_cell
from ..charts.base import put_point
from ..frames import Frame
from ..source import Source
from ..words import item_of
from .inspector import Inspector


class CellChoice:
    """Which cell the inspector describes. Until the user clicks one, that is the best in view."""

    def __init__(
        self, source: Source, inspector: Inspector, picked: Places | None, moved: Callable[[], None]
    ) -> None:
        self.source, self.inspector, self.picked, self.moved = source, inspector, picked, moved
        self.frame: Frame | None = None
        self.chart: Any = None
        self.best: Position | None = None
        self.refined: tuple[Any, xr.Dataset, Places] | None = (
            None  # with the key of its frame's cells
        )
        self.described: Any = None  # what the inspector's cell is of
        self.text = html.panel("best")
        self.button = models.Button(label="Refine the best", margin=(2, 8), visible=False)
        self.button.on_click(self.refine)

    def follow(self, frame: Frame, chart: Any) -> None:
        """Mark the best cell of a new frame, and describe the chosen one if it has changed."""
        if self.chart not in (None, chart):
            self.picked = None
        self.frame, self.chart, self.best = frame, chart, best_position(self.source, frame)
        self.refined = (
            self.refined if self.refined and self.refined[0] == frame.view.cells_key else None
        )
        self.button.visible = bool(self.best) and can_refine(self.source, frame)
        self.button.disabled = bool(self.refined)
        cell, point = self.best_cell()
        put_point(chart.best, point)
        self.text.text = "" if cell is None else self.best_text(cell)
        if self.picked is None:
            self.describe(
                cell, point, "The refined best" if self.refined else "The best cell in view"
            )
        elif self.described != self.key(self.picked[: len(chart.axes)]):
            self.choose(self.picked)
        elif not chart.is_map and (position := chart.position_at(frame, self.picked)):
            put_point(chart.mark, (self.picked[0], chart.point_of(frame, position)[1]))

    def best_cell(self) -> tuple[xr.Dataset | None, Places | None]:
        """Return the best cell or its refined point, and where that is on the chart."""
        if not (self.frame and self.best):
            return None, None
        point = self.chart.point_of(self.frame, self.best)
        if self.refined:
            return self.refined[1], (*self.refined[2], *point[len(self.refined[2]) :])
        return self.frame.data.isel(self.best), point

    def best_text(self, cell: xr.Dataset) -> str:
        assert self.frame is not None
        axes = (self.source.axes[dim] for dim in self.frame.view.shown)
        names = [str(n) for axis in axes if (n := axis.feeds or axis.values.name) in cell.variables]
        names = [
            f"{n}_name" if f"{n}_name" in cell.coords else n for n in (self.source.front or names)
        ]
        criterion = str(self.source.criterion[0])
        items = (item_of(n, cell[n], n != criterion) for n in dict.fromkeys([criterion, *names]))
        return html.element(
            "span", "★ Refined: " if self.refined else "★ Best in view: ", "star"
        ) + html.items(items)

    def key(self, point: Places | None) -> Any:
        """Return all that decides the values at a point. A zoom does not."""
        assert self.frame is not None
        view = self.frame.view
        return point, view.shown, view.at, view.edits, view.bounds

    def describe(self, cell: xr.Dataset | None, point: Places | None, title: str) -> None:
        """Put the ring on a cell, and describe it unless the inspector already does."""
        assert self.frame is not None
        put_point(self.chart.mark, point)
        if (key := self.key(point and point[: len(self.chart.axes)])) != self.described:
            self.described = key
            self.inspector.show(cell, title * (cell is not None), self.frame.bounds)

    def choose(self, point: Places) -> None:
        """Choose the cell at a point of the chart, or go back to the best if there is none."""
        assert self.frame is not None
        position = self.chart.position_at(self.frame, point)
        if position is None or (position == self.best and not self.refined and self.picked is None):
            self.picked = None
            return self.follow(self.frame, self.chart)
        middle = self.chart.point_of(self.frame, position)
        # A coarse frame has only a neighbour of a cell that was chosen before, so the point stays.
        self.picked = middle if self.frame.is_last or point != self.picked else point
        self.describe(self.frame.data.isel(position), middle, "The chosen cell")

    def click(self, point: Places) -> None:
        self.choose(point)
        self.moved()

    def refine(self) -> None:
        """Find the best point near the best cell, on another thread, and choose it."""
        frame, best = self.frame, self.best
        if not (frame and best):
            return

        def display(found: tuple[xr.Dataset, Places]) -> None:
            if self.frame and self.frame.view.cells_key == frame.view.cells_key:
                self.refined, self.picked, self.described = (
                    (frame.view.cells_key, *found),
                    None,
                    None,
                )
                self.follow(self.frame, self.chart)
                self.moved()

        self.text.text = html.element("span", "Refining…")
        self.inspector.later(
            lambda: refine_cell(self.source, frame, best), display, self.text, is_of_cell=False
        )
