"""The best cell and the chosen one: marking them, stating them, and refining the best."""

from collections.abc import Callable
from typing import Any

import xarray as xr
from bokeh import models

from ...plots.best_cell import has_best
from .. import html
from ..address import Places
from ..best import Position, best_position, can_refine, refine_cell
from ..charts.base import put_point
from ..frames import Frame, StaleError
from ..source import Source, error_text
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
        self.refined: tuple[Any, xr.Dataset, Places] | None = None  # after its frame's `cells_key`
        self.described: Any = None  # what the inspector's cell is of
        self.word = "best" if has_best(source.data) else "least"
        self.text = html.panel("best")
        self.button = models.Button(label=f"Refine the {self.word}", margin=(2, 8), visible=False)

    def follow(self, frame: Frame, chart: Any) -> None:
        """Mark the best cell of a new frame, and describe the chosen one if it has changed."""
        if self.chart not in (None, chart):
            self.picked = None
        self.frame, self.chart, self.best = frame, chart, best_position(self.source, frame)
        if self.refined and self.refined[0] != frame.view.cells_key:
            self.refined = None
        self.button.visible = bool(self.best) and can_refine(self.source, frame)
        self.button.disabled = bool(self.refined) or not frame.is_last
        cell, point = self.best_cell()
        put_point(chart.best, point)
        self.text.text = "" if cell is None else self.best_text(cell)
        if self.picked is None:
            title = f"The refined {self.word}" if self.refined else f"The {self.word} cell in view"
            self.describe(cell, point, title)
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
        names += [n for n in self.frame.record.get("reduce", {}).get("over", ()) if n in cell]
        criterion = str(self.source.criterion[0])
        items = (item_of(n, cell[n], n != criterion) for n in dict.fromkeys([criterion, *names]))
        lead = "Refined" if self.refined else f"{self.word.title()} in view"
        return html.element("span", f"★ {lead}: ", "star") + html.items(items)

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

    def refine(self, is_current: Callable[[Any], bool]) -> None:
        """Find the best point near the best cell, and choose it. Call this on another thread."""
        frame, best = self.frame, self.best

        def while_shown(act: Callable[[Any], None], value: Any) -> None:
            self.inspector.soon(lambda: act(value) if self.frame is frame else None)

        def report(share: float) -> None:
            if not is_current(frame):
                raise StaleError
            while_shown(self.say, html.element("span", f"Refining… {share:.0%}"))

        try:
            if frame and best:
                while_shown(self.show_refined, refine_cell(self.source, frame, best, report))
        except StaleError:
            pass
        except Exception as error:
            while_shown(self.say, html.error(error_text(error)))

    def say(self, text: str) -> None:
        self.text.text, self.button.disabled = text, True

    def show_refined(self, found: tuple[xr.Dataset, Places]) -> None:
        assert self.frame is not None
        self.refined = self.frame.view.cells_key, *found
        self.picked = self.described = None
        self.follow(self.frame, self.chart)
        self.moved()
