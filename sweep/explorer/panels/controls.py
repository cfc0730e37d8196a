"""The widgets that choose a view."""

from collections.abc import Callable
from typing import Any

from bokeh import layouts, models

from .. import html
from ..source import Source
from ..views import View
from ..words import item_of
from .fields import FLUSH, WIDE, BoundFields, InputFields, menu, on_value, pair_of_boxes

NONE = "(a curve)"
Change = Callable[..., None]  # is given the fields of the view that are to change


class Controls:
    """The column of widgets at the left of the page.

    Each calls `change` with what the user changed.
    """

    def __init__(self, source: Source, view: View, change: Change) -> None:
        self.source, self.change, self.shown, self.at = source, change, view.shown, dict(view.at)
        dims = [dim for dim, axis in source.axes.items() if axis.places.size > 1]
        named = [(dim, source.axes[dim].title) for dim in dims]
        across, up = [*view.shown, NONE, NONE][:2]
        self.pickers = [
            menu("across", named, across, "across"),
            menu("up", [(NONE, NONE), *named], up, "up"),
        ][: len(dims)]
        for picker in self.pickers:
            on_value(picker, lambda _, own=picker: self.pick_axes(own))
        self.sliders = {dim: self.slider(dim, view.at[dim]) for dim in dims}
        self.map_only = self.look_widgets(view)
        parts = [
            heading("Show"),
            self.variable_menu(view),
            *self.pickers,
            *self.sliders.values(),
            self.map_only,
        ]
        if source.job:
            parts += [heading("Inputs"), InputFields(source, view, change).column]
            parts += [heading("Bounds"), BoundFields(source, view, change).column]
        self.column = layouts.column(*parts, visible=not source.front, **FLUSH)
        self.hide_unused()

    def options(self, also: str) -> list[tuple[str, str]]:
        """Return the variables that can be drawn, with their long names."""
        names = dict.fromkeys([*self.source.variables, *filter(None, [also])])
        return [(name, self.source.long_name(name)) for name in names]

    def variable_menu(self, view: View) -> Any:
        def choose(name: str) -> None:
            self.change(variable=name, limits=("", ""))
            for box in self.limits:
                box.value = ""

        on_value(
            widget := menu("variable", self.options(view.variable), view.variable, "variable"),
            choose,
        )
        return widget

    def look_widgets(self, view: View) -> Any:
        """Return the menu of the overlay, and the boxes of the colour limits."""
        options = [
            ("", "(nothing)"),
            *(each for each in self.options(view.overlay) if each[0] != "status"),
        ]
        overlay = menu("with contours of", options, view.overlay, "overlay")
        on_value(overlay, lambda name: self.change(overlay=name))

        def set_limits() -> None:
            self.change(limits=tuple(box.value for box in self.limits))

        self.limits = pair_of_boxes(view.limits, "colors", set_limits, "auto")
        label = html.panel("colors", text=html.element("span", "colours"))
        return layouts.column(overlay, label, layouts.row(self.limits, **FLUSH), **FLUSH)

    def slider(self, dim: str, position: int) -> Any:
        """Return a slider that holds a dimension at one of its cells, with its value as a label."""
        axis, label = self.source.axes[dim], html.panel("held")
        slider = models.Slider(
            start=0, end=axis.places.size - 1, value=position, show_value=False, **WIDE
        )

        def name(position: int) -> None:
            label.text = html.items([item_of(str(axis.values.name), axis.values[position], True)])

        def slide(position: float) -> None:
            self.at[dim] = round(position)
            name(self.at[dim])
            self.change(at=dict(self.at))

        name(position)
        on_value(slider, slide)
        return layouts.column(label, slider, **FLUSH)

    def pick_axes(self, picked: models.Select) -> None:
        """Apply a new choice of axes. Choosing the axis that the other picker has swaps the two."""
        across, up = [*(picker.value for picker in self.pickers), NONE][:2]
        if across == up:
            old = [*self.shown, NONE][self.pickers.index(picked)]
            other = self.pickers[picked is self.pickers[0]]
            values = dict(other.options)
            other.value = old if old in values else next(value for value in values if value != up)
            return
        self.shown = tuple(dim for dim in (across, up) if dim != NONE)
        self.hide_unused()
        self.change(shown=self.shown, zoom=())

    def hide_unused(self) -> None:
        """Hide the sliders of the dimensions on the chart, and a map's widgets for a curve."""
        self.map_only.visible = len(self.shown) == 2
        for dim, slider in self.sliders.items():
            slider.visible = dim not in self.shown


def heading(text: str) -> Any:
    return html.panel("section", text=html.element("h2", text))
