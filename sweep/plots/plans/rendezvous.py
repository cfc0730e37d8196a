"""Drawing a rendezvous as its history: the altitude, the plane and the phase against time."""

import dataclasses
from typing import Any

import numpy as np
import xarray as xr

from ...astro.rendezvous.plans import period_of, states_after
from ...formats.tdb import DAY
from .. import style
from ..spec import Plot

PANEL = "rendezvous_panel"  # the attribute that says which quantity a panel shows
LABELS = {
    "altitude": "altitude [km]",
    "plane": "angle between the planes [deg]",
    "phase": "angle to the target, ahead [deg]",
}
SAMPLES, SAMPLES_PER_LAP, MOST_SAMPLES = 120, 6, 50_000  # on each coast


def rendezvous_panels(plot: Plot, plan: xr.Dataset) -> list[Plot]:
    """Return a panel for the altitude, and for the plane and the phase if those change."""
    is_phased = str(plan["match_phase"].values).lower() == "true"
    is_turned = angle_history("plane", *history(plan)[1:]).max() > 1e-6
    names = ["altitude", *["plane"] * int(is_turned), *["phase"] * is_phased]
    return [
        dataclasses.replace(plot, data=plan.assign_attrs({PANEL: name}), title=title)
        for name, title in zip(names, (plot.title, "", ""), strict=False)
    ]


def history(plan: xr.Dataset) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return times since the departure, and the craft's and the target's states at them."""
    wait, positions, before = (
        float(plan["wait_time"]),
        plan["position"].values,
        plan["velocity"].values,
    )
    burns, after = wait + plan["time"].values, before + plan["delta_v"].values
    period = period_of(plan, positions[-1], after[-1])
    margin = max(0.04 * burns[-1], 0.1 * period)  # so that both end orbits show
    ends = [*burns, burns[-1] + margin]
    coasts = [
        (positions[0], before[0], wait, -margin),
        *zip(positions, after, burns, burns, strict=True),
    ]
    times, states = [], []
    for (position, velocity, known, start), end in zip(coasts, ends, strict=True):
        laps = (end - start) * abs(1 / period_of(plan, position, velocity) - 1 / period)
        times.append(
            np.linspace(start, end, int(min(SAMPLES + SAMPLES_PER_LAP * laps, MOST_SAMPLES)))
        )
        states.append(states_after(plan, position, velocity, times[-1] - known))
    every = np.concatenate(times)
    return (
        every,
        np.concatenate(states),
        states_after(plan, positions[-1], after[-1], every - burns[-1]),
    )


def apsis_altitudes(plan: xr.Dataset, states: np.ndarray) -> np.ndarray:
    """Return the periapsis and the apoapsis altitude of each state."""
    mu, (r, v) = float(plan["mu"]), states.swapaxes(0, 1)
    axis = 1 / (2 / np.linalg.norm(r, axis=1) - (v * v).sum(1) / mu)
    e = np.sqrt(np.maximum(1 - (np.cross(r, v) ** 2).sum(1) / (mu * axis), 0))
    return axis * (1 + np.outer([-1, 1], e)) - float(plan["body_radius"])


def angle_history(name: str, craft: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Return the angle between the planes, or the phase with its whole laps, in degrees."""
    own, normal = (np.cross(states[:, 0], states[:, 1]) for states in (craft, target))
    own, normal = (h / np.linalg.norm(h, axis=1, keepdims=True) for h in (own, normal))
    if name == "plane":
        return np.degrees(2 * np.arcsin(np.minimum(np.linalg.norm(own - normal, axis=1) / 2, 1)))
    # The craft is turned into the target's plane about their line of nodes.
    share = (craft[:, 0] * normal).sum(1) / (1 + 1e-12 + (own * normal).sum(1))
    turned = craft[:, 0] - share[:, None] * (own + normal)
    sine, cosine = (np.cross(turned, target[:, 0]) * normal).sum(1), (turned * target[:, 0]).sum(1)
    return np.degrees(np.unwrap(np.arctan2(sine, cosine)[::-1])[::-1])


def draw_rendezvous(axes: Any, plan: xr.Dataset, legend: style.Legend) -> None:
    """Draw one panel of a rendezvous."""
    name, (times, craft, target) = plan.attrs[PANEL], history(plan)
    unit, size = ("days", DAY) if times[-1] > 2 * DAY else ("hours", 3600)
    if name == "altitude":
        for label, states, color in (("target", target, 1), ("craft", craft, 0)):
            options = {"color": style.COLORS[color], "linewidth": 1.4}
            axes.plot(times / size, apsis_altitudes(plan, states).T, gid=label, **options)
            band = axes.fill_between(
                times / size, *apsis_altitudes(plan, states), alpha=0.25, **options
            )
            legend[f"{label}, from periapsis to apoapsis"] = band
    else:
        axes.plot(
            times / size,
            angle_history(name, craft, target).round(9),
            color=style.COLORS[0],
            gid=name,
        )
    for number, (time, change) in enumerate(
        zip(plan["time"].values, plan["delta_v"].values, strict=True)
    ):
        when, dv = (time + float(plan["wait_time"])) / size, 1e3 * np.linalg.norm(change)
        line = axes.axvline(when, color="0.45", linewidth=0.7, linestyle=":", zorder=0)
        if dv:
            legend[f"Δv {number + 1}: {dv:.4g} m/s at {when:.2f} {unit}"] = line
    axes.set(xlabel=f"time since departure [{unit}]", ylabel=LABELS[name])
    axes.ticklabel_format(useOffset=False)
    axes.grid(alpha=0.3)
