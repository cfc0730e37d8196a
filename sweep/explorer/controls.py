"""The widgets that choose a view."""

from collections.abc import Callable
from typing import Any

from bokeh import layouts, models

from ..formatting import value_rows
from . import html
from .source import Source
from .views import View

NONE = "(a curve)"
WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (2, 8)}
SIDE: dict[str, Any] = {"sizing_mode": "stretch_height", "styles": {"overflow": "hidden auto"}}
Change = Callable[..., None]  # is given the fields of the view that are to change


class Controls:
    """The column of widgets at the left of the page.

    Each calls `change` with what the user changed.
    """

    def __init__(self, source: Source, view: View, change: Change) -> None:
        self.source, self.change = source, change
        dims = [dim for dim, axis in source.axes.items() if axis.places.size > 1]
        variable = self.select("variable", source.variables, view.variable)
        on_value(variable, lambda name: change(variable=name))
        choices = zip(("across", "up"), (dims, [NONE, *dims]), [*view.shown, NONE], strict=False)
        self.pickers = [self.select(*each) for each in choices][: len(dims)]
        for picker in self.pickers:
            on_value(picker, lambda _, own=picker: self.pick_axes(own))
        self.shown = view.shown
        self.sliders = {dim: self.slider(dim, view.at[dim]) for dim in dims}
        self.at = dict(view.at)
        self.boxes = {name: self.box(name, text) for name, text in source.constants.items()}
        more = models.TextInput(title="other inputs", placeholder="name=value; name=value", **WIDE)
        on_value(more, lambda _: self.edit())
        more.visible, self.more = source.job is not None, more
        self.column = layouts.column(
            variable,
            *self.pickers,
            *self.sliders.values(),
            *self.boxes.values(),
            more,
            **WIDE | {"margin": 0},
        )
        self.hide_sliders()

    @staticmethod
    def select(title: str, options: list[Any], value: str) -> models.Select:
        return models.Select(title=title, options=options, value=value, css_classes=[title], **WIDE)

    def slider(self, dim: str, position: int) -> Any:
        """Return a slider that holds a dimension at one of its cells, with its value as a label."""
        axis, label = self.source.axes[dim], html.panel("held")
        slider = models.Slider(
            start=0, end=axis.places.size - 1, value=position, show_value=False, **WIDE
        )

        def name(position: int) -> None:
            held = axis.values[position].drop_vars(axis.values.coords)
            label.text = html.items(value_rows({axis.values.name: held}, [axis.values.name]))

        def slide(position: float) -> None:
            self.at[dim] = round(position)
            name(self.at[dim])
            self.change(at=dict(self.at))

        name(position)
        on_value(slider, slide)
        return layouts.column(label, slider, sizing_mode="stretch_width")

    def box(self, name: str, text: str) -> models.TextInput:
        """Return the text box for one constant input."""
        unit = (
            self.source.data[name].attrs.get("units", "1")
            if name in self.source.data.coords
            else "1"
        )
        box = models.TextInput(title=name + f" [{unit}]" * (unit != "1"), value=text, **WIDE)
        on_value(box, lambda _: self.edit())
        return box

    def edit(self) -> None:
        """Apply the text in the boxes.

        An input typed under "other inputs" moves to its own box if it has one, so that no box shows
        a value that is not used.
        """
        others = [text.strip() for text in self.more.value.split(";") if text.strip()]
        for text in others:
            name, _, value = (part.strip() for part in text.partition("="))
            if name in self.boxes:
                self.more.value = "; ".join(other for other in others if other != text)
                self.boxes[name].value = value
                return
        own = self.source.constants
        changed = (f"{n}={box.value}" for n, box in self.boxes.items() if box.value != own[n])
        self.change(edits=(*changed, *others))

    def pick_axes(self, picked: models.Select) -> None:
        """Apply a new choice of axes. Choosing the axis that the other picker has swaps the two."""
        across, up = [*(picker.value for picker in self.pickers), NONE][:2]
        if across == up:
            old = [*self.shown, NONE][self.pickers.index(picked)]
            other = self.pickers[picked is self.pickers[0]]
            other.value = old if old in other.options else next(o for o in other.options if o != up)
            return
        self.shown = tuple(dim for dim in (across, up) if dim != NONE)
        self.hide_sliders()
        self.change(shown=self.shown, zoom=())

    def hide_sliders(self) -> None:
        """Show only the sliders of the dimensions that are not on the chart."""
        for dim, slider in self.sliders.items():
            slider.visible = dim not in self.shown


def on_value(widget: Any, act: Callable[..., None]) -> None:
    """Call `act` with a widget's new value whenever it changes."""
    widget.on_change("value", lambda _, __, value: act(value))
