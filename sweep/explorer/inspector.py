"""The side of the page that describes the cell that was clicked."""

from collections.abc import Callable

import xarray as xr
from bokeh import layouts, models

from . import details, html
from .controls import SIDE, WIDE, on_value
from .source import DRAWER, Source, error_text

HINT = "Click a cell for its burns. Drag or scroll to zoom."


class Inspector:
    """The column with a cell's values, burns, exports and picture."""

    def __init__(self, source: Source, offer: details.Offer, soon: Callable[..., None]) -> None:
        self.source, self.offer, self.soon = source, offer, soon
        self.cell: xr.Dataset | None = None
        self.plan: xr.Dataset | None = None
        self.details, self.exports = html.panel("details"), html.panel("exports")
        self.picture = html.panel("trajectory")
        self.epoch = models.TextInput(
            title="to export, the date of the first burn", placeholder="2030-01-01", **WIDE
        )
        on_value(self.epoch, lambda _: self.export())
        parts = self.details, self.epoch, self.exports, self.picture
        self.column = layouts.column(*parts, width=390, **SIDE)
        self.show(None)

    def show(self, cell: xr.Dataset | None) -> None:
        """Describe a cell, solving its plan on another thread. With None, show a hint instead."""

        def find(cell: xr.Dataset) -> None:
            try:
                if cell is self.cell:
                    self.soon(display, details.describe_cell(self.source, cell, self.offer))
            except Exception as error:
                self.soon(display, details.CellDetails(html.error(error_text(error))))

        def display(found: details.CellDetails) -> None:
            if cell is self.cell:
                self.details.text, self.plan, self.picture.text = found
                self.export()

        self.cell = cell
        display(
            details.CellDetails(html.element("p", HINT if cell is None else "Solving this cell…"))
        )
        if cell is not None:
            DRAWER.submit(find, cell)

    def export(self) -> None:
        """Update the links to the plan's exports, asking for an epoch if the plan has no dates."""

        def find(plan: xr.Dataset, epoch: str | None) -> None:
            try:
                self.soon(display, details.exports(self.source, plan, epoch, self.offer))
            except Exception as error:
                self.soon(display, html.element("p", f"No export: {error_text(error)}."))

        def display(text: str) -> None:
            if plan is self.plan:
                self.exports.text = text

        plan, epoch, self.exports.text = self.plan, self.epoch.value.strip(), ""
        is_undated = plan is not None and "date" not in plan and plan["time"].attrs["units"] == "s"
        self.epoch.visible = is_undated
        if plan is not None and (epoch or not is_undated):
            DRAWER.submit(find, plan, epoch if is_undated else None)
