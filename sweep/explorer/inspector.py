"""The side of the page that tells of the cell that was clicked."""

from collections.abc import Callable

import xarray as xr
from bokeh import layouts, models

from . import details, html
from .controls import SIDE, WIDE, on_value
from .source import DRAWER, Source, words_for

HINT = "Click a cell for its burns. Drag or scroll to zoom."


class Inspector:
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
        def find(cell: xr.Dataset) -> None:
            try:
                if cell is self.cell:
                    self.soon(tell, details.describe(self.source, cell, self.offer))
            except Exception as error:
                self.soon(tell, details.Told(html.error(words_for(error))))

        def tell(told: details.Told) -> None:
            if cell is self.cell:
                self.details.text, self.plan, self.picture.text = told
                self.export()

        self.cell = cell
        tell(details.Told(html.element("p", HINT if cell is None else "Solving this cell…")))
        if cell is not None:
            DRAWER.submit(find, cell)

    def export(self) -> None:
        def find(plan: xr.Dataset, epoch: str | None) -> None:
            try:
                self.soon(tell, details.exports(self.source, plan, epoch, self.offer))
            except Exception as error:
                self.soon(tell, html.element("p", f"No export: {words_for(error)}."))

        def tell(text: str) -> None:
            if plan is self.plan:
                self.exports.text = text

        plan, epoch, self.exports.text = self.plan, self.epoch.value.strip(), ""
        is_undated = plan is not None and "date" not in plan and plan["time"].attrs["units"] == "s"
        self.epoch.visible = is_undated
        if plan is not None and (epoch or not is_undated):
            DRAWER.submit(find, plan, epoch if is_undated else None)
