"""The boxes and menus in which the user edits the constant inputs and the bounds."""

from collections.abc import Callable
from typing import Any

import xarray as xr
from bokeh import layouts, models

from ...engine.help_text import input_row
from ...inputs.declarations import CHOICE, DATE, TIME, Input, Output
from ...plots.data import unit_of
from .. import html
from ..source import Source
from ..views import Bound, View
from ..words import distinct_name

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (2, 8)}
FLUSH = WIDE | {"margin": 0}
WRAP = "label { white-space: normal; }"
ADD = "choose…"


def on_value(widget: Any, act: Callable[..., None]) -> None:
    """Call `act` with a widget's new value whenever it changes."""
    widget.on_change("value", lambda _, __, value: act(value))


def menu(title: str, options: list[Any], value: str, kind: str = "", **more: Any) -> models.Select:
    """Return a menu with the CSS class `kind`. Each option is a value and its label."""
    return models.Select(
        title=title, options=options, value=value, css_classes=[kind], **WIDE, **more
    )


def adding_menu(title: str, options: list[tuple[str, str]], add: Callable[[str], None]) -> Any:
    """Return a menu that calls `add` with each choice, and then goes back to its first entry."""
    widget = menu(title, [("", ADD), *options], "", title.replace(" ", "-"))

    def choose(name: str) -> None:
        if name:
            widget.value = ""
            add(name)

    on_value(widget, choose)
    return widget


def label_for(name: str, spec: Input | Output, is_canonical: bool) -> str:
    """Return the long name of an input or an output, with the unit that a bare number is in."""
    unit = "" if spec.kind is DATE else spec.kind.unit_in(is_canonical)
    unit = unit_of(xr.DataArray(attrs={"units": unit}), False)
    return distinct_name(name, spec.long_name) + f" [{unit}]" * bool(unit and spec.kind is not TIME)


class InputFields:
    """A box or a menu for each constant input, and two ways to add another."""

    def __init__(self, source: Source, view: View, change: Callable[..., None]) -> None:
        assert source.job is not None
        self.source, self.change, self.specs = source, change, source.job.problem.inputs
        self.is_canonical = source.job.resolved.canonical
        self.widgets: dict[str, Any] = {}
        self.is_settled = False  # while it is not, a widget's new value changes no view
        self.listed = layouts.column(**FLUSH)
        typed = {name: text for name, _, text in (edit.partition("=") for edit in view.edits)}
        for name, text in (source.constants | typed).items():
            self.set_field(name, text)
        others = [(n, source.long_name(n)) for n in self.specs if n not in source.study.inputs]
        adding = adding_menu("add an input", others, lambda name: self.set_field(name, None))
        self.more = models.TextInput(
            title="or type other inputs",
            placeholder="name=value; name=value",
            css_classes=["more"],
            **WIDE,
        )
        on_value(self.more, self.read_more)
        self.column, self.is_settled = layouts.column(self.listed, adding, self.more, **FLUSH), True

    def set_field(self, name: str, text: str | None) -> None:
        """Give an input a widget if it has none, and this text unless that is None."""
        if name not in self.widgets:
            self.widgets[name] = self.new_widget(name)
            self.listed.children = list(self.widgets.values())
        widget = self.widgets[name]
        if text and isinstance(widget, models.Select) and text not in dict(widget.options):
            widget.options = [*widget.options, (text, text)]
        widget.value = widget.value if text is None else text

    def new_widget(self, name: str) -> Any:
        """Return an empty widget for an input, with its label and its help."""
        if (spec := self.specs.get(name)) is None:  # the error says what is wrong with the name
            widget: Any = models.TextInput(title=name, **WIDE)
        else:
            default = "" if spec.default is None else f"default: {spec.default}"
            about = {
                "name": name,
                "stylesheets": [WRAP],
                "description": f"{name}: {input_row(spec)[2]}",
            }
            title = label_for(name, spec, self.is_canonical)
            if spec.kind is CHOICE and spec.choices:
                options = [
                    ("", f"({default or 'left out'})"),
                    *((word, word) for word in spec.choices),
                ]
                widget = menu(title, options, "", f"input-{name}", **about)
            else:
                widget = models.TextInput(
                    title=title, placeholder=default, css_classes=[f"input-{name}"], **about, **WIDE
                )
        on_value(widget, lambda _: self.apply())
        return widget

    def read_more(self, text: str) -> None:
        """Move each NAME=VALUE into its own widget, so that none shows a value that is not used."""
        self.is_settled = False
        for name, equals, value in (
            part.partition("=") for part in text.split(";") if part.strip()
        ):
            self.set_field(
                name.strip().lower().replace("-", "_"), value.strip() or "?" * (not equals)
            )
        self.more.value, self.is_settled = "", True
        self.apply()

    def apply(self) -> None:
        """Make the view follow the widgets."""
        if self.is_settled:
            own, texts = (
                self.source.constants,
                {n: w.value.strip() for n, w in self.widgets.items()},
            )
            self.change(
                edits=tuple(f"{n}={text}" for n, text in texts.items() if text != own.get(n, ""))
            )


class BoundFields:
    """Two boxes for each bound, and a menu that adds another."""

    def __init__(self, source: Source, view: View, change: Callable[..., None]) -> None:
        assert source.job is not None
        self.change, self.specs = change, source.job.problem.outputs
        self.is_canonical = source.job.resolved.canonical
        self.boxes: dict[str, list[Any]] = {}
        self.listed = layouts.column(**FLUSH)
        for bound in view.bounds:
            self.add(bound)
        options = [
            (name, self.specs[name].long_name) for name in source.variables if name in self.specs
        ]
        adding = adding_menu("add a bound", options, lambda name: self.add((name, "", "")))
        self.column = layouts.column(self.listed, adding, **FLUSH)

    def add(self, bound: Bound) -> None:
        name, *ends = bound
        if name in self.boxes:
            return
        label = label_for(name, self.specs[name], self.is_canonical) if name in self.specs else name
        self.boxes[name] = pair_of_boxes(ends, f"bound-{name}", self.apply, "no limit")
        heading = html.panel("bound", text=html.element("span", label))
        self.listed.children = [
            *self.listed.children,
            heading,
            layouts.row(self.boxes[name], **FLUSH),
        ]

    def apply(self) -> None:
        typed = ((name, low.value, high.value) for name, (low, high) in self.boxes.items())
        self.change(bounds=tuple(bound for bound in typed if "".join(bound[1:]).strip()))


def pair_of_boxes(texts: Any, kind: str, act: Callable[[], None], placeholder: str) -> list[Any]:
    """Return the boxes for the least and the greatest of something."""
    boxes = [
        models.TextInput(
            prefix=word, value=text, placeholder=placeholder, css_classes=[f"{kind}-{end}"], **WIDE
        )
        for word, end, text in zip(("from", "to"), ("min", "max"), texts, strict=True)
    ]
    for box in boxes:
        on_value(box, lambda _: act())
    return boxes
