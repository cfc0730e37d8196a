"""The lines above and below the chart that say what its cells are."""

import numpy as np
import xarray as xr

from ...inputs.declarations import DATE
from ...plots.data import value_text
from .. import html
from ..frames import Frame
from ..source import Source
from ..words import value_words
from .details import bound_text


def status_of(frame: Frame) -> str:
    """Return the line that says how many cells a frame has and where they came from."""
    counts = " × ".join(f"{places.size:,}" for places in frame.places)
    size = "1 cell" if counts in ("", "1") else f"{counts} cells"
    if frame.solving is None:
        return f"{size}, from the result."
    more = " Finer would take minutes." if frame.is_last else " Solving more finely…"
    return f"{size}, solved in {frame.solving:.2g} s.{more * frame.is_coarse}"


def range_text(source: Source, dim: str) -> str:
    """Return an axis that is reduced, with its first and last value if they are known."""
    variable = source.job.resolved.inputs.get(dim) if source.job else None
    if variable is None or variable.dtype.kind not in "fM":
        return source.long_name(dim)
    return f"{source.long_name(dim)} from {value_words(variable[0])} to {value_words(variable[-1])}"


def question_of(source: Source, frame: Frame) -> str:
    """Return the HTML that states a frame's reduction and its bounds."""
    reduce, told = frame.record.get("reduce") or {}, []
    for key, word in (("minimize", "least"), ("maximize", "greatest")):
        if key in reduce:
            axes = " and ".join(range_text(source, dim) for dim in reduce.get("over", ()))
            refined = ", refined between its values" * bool(reduce.get("refine"))
            told.append(
                f"Each cell has the {word} {source.long_name(reduce[key])} over {axes}{refined}."
            )
    if source.job:
        specs, is_canonical = source.job.problem.outputs, source.job.resolved.canonical
        bounds = []
        for name, ends in frame.bounds.items():
            blank = np.datetime64("NaT", "ns") if specs[name].kind is DATE else 0.0
            attrs = {
                "long_name": specs[name].long_name,
                "units": specs[name].kind.unit_in(is_canonical),
            }
            bounds.append(bound_text(xr.Variable((), blank, attrs), ends))
    else:
        written = frame.record.get("subject_to", {}).items()
        bounds = [
            f"{n} with " + " and ".join(f"{k} {value_text(v)}" for k, v in e.items())
            for n, e in written
        ]
    return html.element("span", " ".join(told + [f"Bounds: {'; '.join(bounds)}."] * bool(bounds)))
