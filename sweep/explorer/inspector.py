"""The side of the page that tells of the cell that was clicked."""

from collections.abc import Callable

import xarray as xr
from bokeh import layouts, models

from . import details, markup
from .controls import SIDE, WIDE, on_value
from .source import Source
from .threads import READER, words_for


class Inspector:
    def __init__(self, source: Source, offer: details.Offer, soon: Callable[..., None]) -> None:
        self.source, self.offer, self.soon = source, offer, soon
        self.cell: xr.Dataset | None = None
        self.plan: xr.Dataset | None = None
        hint = markup.element("p", "Click a cell for its burns. Drag or scroll to zoom.")
        self.details, self.exports = markup.panel("details", text=hint), markup.panel("exports")
        self.epoch = models.TextInput(title="date of the first burn", visible=False, **WIDE)
        on_value(self.epoch, lambda _: self.export())
        self.picture = markup.panel("trajectory")
        parts = self.details, self.exports, self.epoch, self.picture
        self.column = layouts.column(*parts, width=390, **SIDE)

    def show(self, cell: xr.Dataset) -> None:
        def find() -> None:
            try:
                if cell is self.cell:
                    self.soon(tell, details.describe(self.source, cell, self.offer))
            except Exception as error:
                self.soon(tell, details.Told(markup.error(words_for(error))))

        def tell(told: details.Told) -> None:
            if cell is self.cell:
                self.details.text, self.plan, self.picture.text = told
                self.export()

        self.cell, self.plan, self.picture.text = cell, None, ""
        self.details.text = markup.element("p", "Solving this cell…")
        self.export()
        READER.submit(find)

    def export(self) -> None:
        def find(plan: xr.Dataset, epoch: str) -> None:
            self.soon(tell, details.exports(self.source, plan, epoch, self.offer))

        def tell(text: str) -> None:
            if plan is self.plan:
                self.exports.text = text

        self.exports.text, self.epoch.visible = "", False
        if (plan := self.plan) is not None:
            self.epoch.visible = "date" not in plan and plan["time"].attrs["units"] == "s"
            READER.submit(find, plan, self.epoch.value)
