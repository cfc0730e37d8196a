"""The side of the page that describes the chosen cell."""

from collections.abc import Callable, Mapping
from typing import Any

import xarray as xr
from bokeh import layouts, models

from ...astro.nbody.plans import is_corrected
from ...correction import DATED, UNDATED
from .. import html
from ..axes import Span
from ..downloads import Offer
from ..source import DRAWER, Source, error_text
from . import details
from .details import CellDetails
from .fields import WIDE, on_value
from .orbit_view import OrbitView
from .scenes import scenes_of

HINT = "Click a cell for its burns. Drag or scroll to zoom."


class Inspector:
    """The column with a cell's values, burns, trajectory and exports."""

    def __init__(self, source: Source, offer: Offer, soon: Callable[..., None]) -> None:
        self.source, self.offer, self.soon = source, offer, soon
        self.found, self.bounds = CellDetails(""), dict[str, Span]()
        self.turn = 0  # counts what is asked for, so that a late answer is not shown
        self.heading, self.details = html.panel("chosen"), html.panel("details")
        self.exports = html.hiding_panel("exports")
        self.inputs, self.picture = html.panel("inputs"), html.panel("trajectory")
        self.epoch = models.TextInput(
            title="date of the first burn, for a dated plan",
            placeholder="2030-01-01",
            css_classes=["epoch"],
            **WIDE,
        )
        self.button = models.Button(label="Correct in real gravity", margin=(4, 8))
        self.trouble, self.orbit = html.hiding_panel("trouble"), OrbitView()
        on_value(self.epoch, lambda _: self.export())
        self.button.on_click(self.correct)
        actions = self.epoch, self.button, self.trouble, self.exports
        parts = self.heading, self.details, *actions, self.orbit.column, self.inputs, self.picture
        self.column = layouts.column(*parts)
        self.show(None)

    def later(self, find: Callable[[], Any], display: Callable[[Any], None], place: Any) -> None:
        """Call `find` on another thread and display its result, or else its error in `place`.

        The work is dropped once another cell is shown.
        """
        turn = self.turn

        def deliver(act: Callable[[Any], None], value: Any) -> None:
            if turn == self.turn:
                act(value)

        def work() -> None:
            try:
                if turn == self.turn:
                    self.soon(deliver, display, find())
            except Exception as error:
                self.soon(
                    deliver, lambda text: place.update(text=text), html.error(error_text(error))
                )

        DRAWER.submit(work)

    def show(
        self, cell: xr.Dataset | None, title: str = "", bounds: Mapping[str, Span] | None = None
    ) -> None:
        """Describe a cell, solving its plan on another thread. With None, show a hint instead."""
        self.heading.text, self.bounds = html.element("h2", title), dict(bounds or {})
        self.display(CellDetails(html.element("p", HINT if cell is None else "Solving this cell…")))
        if cell is not None:
            self.later(
                lambda: details.describe_cell(self.source, cell, self.bounds),
                self.display,
                self.details,
            )

    def display(self, found: CellDetails) -> None:
        """Show a cell's details, and start on its exports and its pictures."""
        self.turn, self.found, plan = self.turn + 1, found, found.plan
        command = html.element("h2", "Command") + html.element("pre", found.command)
        self.details.text, self.inputs.text = (
            found.summary,
            found.inputs + command * bool(found.command),
        )
        self.picture.text = self.trouble.text = ""
        is_real = plan is not None and plan["time"].attrs["units"] == "s"
        self.epoch.visible = plan is not None and is_real and "date" not in plan
        self.button.visible = (
            is_real and self.source.problem in DATED + UNDATED and not is_corrected(plan)
        )
        self.orbit.show({})
        self.export()
        if plan is not None:
            self.later(lambda: scenes_of(plan), self.orbit.show, self.trouble)
            self.later(
                lambda: details.picture_of(plan, self.offer),
                lambda text: self.picture.update(text=text),
                self.picture,
            )

    def typed_epoch(self) -> str | None:
        return self.epoch.value.strip() or None if self.epoch.visible else None

    def export(self) -> None:
        """Update the links to the plan's exports. A plan with no dates needs an epoch first."""
        plan, epoch, self.exports.text = self.found.plan, self.typed_epoch(), ""
        if plan is not None and (epoch or "date" in plan):
            self.later(
                lambda: details.exports(self.source, plan, epoch, self.offer),
                lambda text: self.exports.update(text=text),
                self.exports,
            )

    def correct(self) -> None:
        """Replace the plan by the one that flies in real gravity."""
        found, epoch = self.found, self.typed_epoch()
        if found.plan is None:
            return
        if self.epoch.visible and not epoch:
            self.trouble.text = html.error(
                "This plan has no dates; type the date of its first burn."
            )
            return
        self.trouble.text = html.element("p", "Correcting… The first correction compiles.")
        self.later(
            lambda: details.corrected_details(self.source, found, epoch, self.bounds),
            self.display,
            self.trouble,
        )
