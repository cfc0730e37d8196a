"""How a view is drawn, as the keys of a plot, and saving the view as a study with those keys."""

import json
from typing import Any

import numpy as np
import tomli_w
import xarray as xr

from ..engine.build_job import make_job
from ..errors import InputError
from ..inputs.study_record import study_json
from ..plots import maps, porkchops
from ..plots.data import values_of
from ..plots.spec import Plot, is_numbers
from .axes import Span
from .frames import Frame, finer_ranges, study_of
from .source import Source
from .views import View, first_view, study_overlays
from .words import is_time, time_unit

SAMPLE = 20_000  # cells enough to choose a range of colours by


def unit_for(source: Source, data: xr.Dataset, name: str) -> dict[str, Any]:
    """Return the `units` for a variable: the study's own, or else days or hours for a long time."""
    if name in source.plot["units"]:
        return {name: source.plot["units"][name]}
    array = values_of(data, name, {})
    if not (is_time(array) and np.isfinite(array.values).any()):
        return {}
    unit = time_unit(float(np.nanmax(np.abs(array.values))))
    return {} if unit == "s" else {name: unit}


def quantity_of(source: Source, frame: Frame, name: str) -> xr.DataArray:
    """Return a variable over all of a frame's cells, in the unit in which it is drawn."""
    array = values_of(frame.data, name, unit_for(source, frame.data, name))
    return array.broadcast_like(frame.data["status"]).transpose(*frame.view.shown).rename(name)


def color_keys(source: Source, view: View) -> dict[str, Any]:
    """Return the study's own colour limits, levels and label, as far as they suit a view.

    They are for the whole map of the first variable, so a zoom or an edit drops the numbers.
    """
    if view.variable != first_view(source).variable:
        return {}
    keys = ["gap", "color_label", *["color_limits", "levels"] * (not (view.zoom or view.edits))]
    own = {key: source.plot[key] for key in keys if key in source.plot}
    if not is_numbers(own.get("color_limits", ()), 2):
        own.pop("color_limits", None)
    return own


def sample_of(frame: Frame, z: np.ndarray) -> np.ndarray:
    """Return some of the values with their extremes, from within the bounds if any are."""
    known = z[np.isfinite(z) & ~(frame.is_outside & ~frame.is_outside[np.isfinite(z)].all())]
    return (
        np.r_[known[:: known.size // SAMPLE + 1], known.min(), known.max()] if known.size else known
    )


def valley_of(frame: Frame, quantity: xr.DataArray) -> Span | None:
    """Return the range near the least cost, if the frame is a porkchop plot of a cost."""
    if not (porkchops.second_axis(frame.data) and porkchops.is_cost(str(quantity.name))):
        return None
    sample = sample_of(frame, quantity.values)
    found = porkchops.useful_range(quantity, sample) if sample.size else None
    return (float(found[0]), float(found[1])) if found and found[1] > found[0] else None


def range_of(frame: Frame, z: np.ndarray) -> Span:
    """Return the range of the colour scale, chosen from a sample of the values."""
    if not (sample := sample_of(frame, z)).size:
        return 0.0, 1.0
    low, high = map(float, maps.color_range(Plot(), sample))
    return low, high if high > low else low + (1e-12 * abs(low) or 1.0)


def overlay_keys(source: Source, frame: Frame) -> dict[str, Any]:
    """Return the keys of a frame's overlay, which are the study's own if it has the same one."""
    view = frame.view
    own = next((each for each in study_overlays(source) if each["contour"] == view.overlay), {})
    keys = "label", "gap", "style", *["levels"] * (not view.zoom)
    valley = valley_of(frame, quantity_of(source, frame, view.overlay))
    levels = [float(level) for level in porkchops.useful_levels(*valley)[1::2]] if valley else 7
    return {"contour": view.overlay, "levels": levels} | {k: own[k] for k in keys if k in own}


def typed_limits(view: View, usual: tuple[float, float]) -> tuple[float, float]:
    """Return the colour limits that the user typed, with the usual one for an empty box."""
    try:
        low, high = (
            float(t) if t.strip() else own for t, own in zip(view.limits, usual, strict=True)
        )
    except ValueError:
        raise InputError("a colour limit must be a bare number, in the colour bar's unit") from None
    has_low, has_high = (bool(text.strip()) for text in view.limits)
    if low >= high and has_low != has_high:  # every cell is beyond the one limit that was typed
        span = usual[1] - usual[0]
        low, high = (low, low + span) if has_low else (high - span, high)
    if not -np.inf < low < high < np.inf:
        raise InputError(f"the colours cannot run from {low:g} to {high:g}; put the lower first")
    return low, high


def plot_keys(source: Source, frame: Frame, names: list[str], limits: Any) -> dict[str, Any]:
    """Return the keys of the plot that draws a frame as the page does. `names` are its axes'."""
    view, keys = frame.view, dict[str, Any]()
    axes = {name: source.axes[dim] for name, dim in zip(names, view.shown, strict=True) if name}
    units = {name: axis.unit_name for name, axis in axes.items() if axis.unit_name}
    for key, (name, axis) in zip("xy", axes.items(), strict=False):
        keys |= {key: name} | {f"{key}_scale": "log"} if axis.kind == "log" else {key: name}
        keys |= {f"{key}_label": axis.label} if axis.label else {}
    units |= unit_for(source, frame.data, view.variable)
    if len(axes) < 2:
        return keys | {"y": view.variable, "units": units}
    keys |= {"color": view.variable, **color_keys(source, view)}
    keys |= (
        {"color_limits": list(limits)}
        if limits and frame.data[view.variable.split()[0]].dtype.kind != "M"
        else {}
    )
    if view.overlay and frame.has(view.overlay):
        keys["overlays"] = [overlay_keys(source, frame)]
        units |= unit_for(source, frame.data, view.overlay)
    return keys | {"units": units}


def saved_study(source: Source, frame: Frame, limits: Any) -> str:
    """Return the text of a study file that solves a frame's view at its finest, and draws it.

    `limits` are those of the page's colour bar, or None.
    """
    assert source.job is not None
    view, ranges = frame.view, finer_ranges(source, frame.view, frame.view.pixels)
    job = make_job(source.job.problem, study_of(source, view, view.pixels))
    # As if every axis were reduced, so that no array is left to the result's coordinates.
    record = json.loads(study_json(json.loads(job.attrs["study"]), job.resolved, job.sizes))
    record["inputs"] |= {str(source.axes[dim].feeds): each for dim, each in ranges.items()}
    axes = (source.axes[dim] for dim in view.shown)
    named = ((a.feeds, a.feeds) if a.dim in ranges else (a.values.name, a.dim) for a in axes)
    names = [str(name) if job.result_sizes[str(dim)] > 1 else "" for name, dim in named]
    plots = [plot_keys(source, frame, names, limits)] if any(names) else []
    record |= {"problem": source.problem, "plots": plots, "storage": {}}
    return tomli_w.dumps({key: value for key, value in record.items() if value})
