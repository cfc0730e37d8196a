"""Keeping a view in the page's address, so that it survives a reload and can be bookmarked."""

import dataclasses
import json
import math
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from ..errors import InputError
from .source import Source
from .views import View, first_view

Places = tuple[float, ...]  # of a cell on the chart


def query_of(source: Source, view: View, picked: Places | None) -> str:
    """Return the end of the address, with whatever differs from the first view."""
    first, fields = dataclasses.asdict(first_view(source)), dataclasses.asdict(view)
    changed = {k: v for k, v in fields.items() if v != first[k] and (k != "pixels" or view.zoom)}
    changed |= {"cell": picked} if picked else {}
    return urlencode({key: json.dumps(v, separators=(",", ":")) for key, v in changed.items()})


def as_tuples(value: Any) -> Any:
    return tuple(map(as_tuples, value)) if isinstance(value, list) else value


def is_sound(source: Source, view: View) -> bool:
    """Return whether a view fits the source, which may have changed since it was bookmarked."""
    axes, texts = source.axes, (*view.edits, *view.limits, *(t for b in view.bounds for t in b))
    checks = (
        source.can_show(view.variable) or view.variable in source.front,
        not view.overlay or source.can_show(view.overlay),
        len(set(view.shown)) == len(view.shown) <= 2 and set(view.shown) <= axes.keys(),
        all(
            0 <= view.at[dim] < axis.places.size and view.at[dim] % 1 == 0
            for dim, axis in axes.items()
        ),
        len(view.zoom) in (0, 2 if source.front else len(view.shown)),
        all(-math.inf < low < high < math.inf for low, high in view.zoom),
        all(isinstance(text, str) for text in texts) and len(view.limits) == 2,
        all(len(bound) == 3 for bound in view.bounds),
        len(view.pixels) == 2 and all(n in range(50, 3001) for n in view.pixels),
        source.job or not (view.edits or view.bounds),
    )
    return all(checks)


def read_query(source: Source, arguments: Mapping[str, list[bytes]]) -> tuple[View, Places | None]:
    """Return the view and the chosen cell in an address, or raise if they do not fit the source."""
    names = {"cell", *(field.name for field in dataclasses.fields(View))}
    try:
        fields = {key: as_tuples(json.loads(v[-1])) for key, v in arguments.items() if key in names}
        picked = tuple(map(float, fields.pop("cell", ())))
        if is_sound(source, view := dataclasses.replace(first_view(source), **fields)):
            return view, picked or None
    except (KeyError, TypeError, ValueError, RecursionError):
        pass
    raise InputError("the view in this address does not fit the study, so its first view is shown")
