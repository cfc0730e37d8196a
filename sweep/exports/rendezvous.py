"""The trajectory of a rendezvous, whose mean elements drift between the burns."""

import itertools
import math
from typing import Any

import erfa
import numpy as np
import xarray as xr

from ..astro.bodies import NAMES, equator_of
from ..astro.rendezvous.plans import period_of, states_after
from ..astro.undated import add_seconds, center_of, read_epoch
from ..formats.cf_time import JULIAN_1970, seconds_of
from ..formats.tdb import DAY
from .trajectory import (
    LEAD,
    SECOND,
    DatedCoast,
    DatedState,
    Trajectory,
    TrajectoryPart,
    burns_of,
)

STEP = 0.1  # between an ephemeris's states, in radians at periapsis
LEAST_STATES = 9
MEAN_STATES = (
    "The states are those of mean elements, whose node, periapsis and mean anomaly move at their "
    "secular J2 rates. They are not osculating, so a numerical propagator needs them converted."
)
FROM_TEME = " They were turned into ICRF from TEME, as it lies at the first burn."
FROM_EQUATOR = " They were turned into ICRF from the axes of the body's equator."


def teme_axes(date: np.datetime64) -> np.ndarray:
    """Return the matrix from TEME on this date to ICRF: the true equator, and the mean equinox."""
    julian = JULIAN_1970, float(seconds_of(np.array(date, "M8[s]"))) / DAY
    return erfa.rz(erfa.eqeq94(*julian), erfa.pnm80(*julian)).T


def equator_axes_of(center: str) -> np.ndarray:
    """Return the matrix from the axes of a body's equator to ICRF."""
    node, pole = equator_of(np.array(NAMES.index(center)))
    return np.column_stack([node, np.cross(pole, node), pole])


def drifting_coast(
    plan: xr.Dataset, state: DatedState, span: float, axes: np.ndarray
) -> DatedCoast:
    """Return the coast that lasts this long from a state, or until it if the span is negative."""
    mu, momentum = float(plan["mu"]), np.linalg.norm(np.cross(state.position, state.velocity))
    e = np.sqrt(
        max(1 - (momentum**3 * math.tau / (mu**2 * period_of(plan, *state[2:]))) ** (2 / 3), 0)
    )
    fastest = (mu * (1 + e)) ** 2 / momentum**3  # the angular rate at periapsis
    count = max(math.ceil(abs(span) * fastest / STEP), LEAST_STATES)
    ticks = np.unique(np.rint(np.linspace(0, span, count) * 1e6)).astype(np.int64)
    vectors = states_after(plan, state.position, state.velocity, ticks / 1e6) @ axes.T
    dates = state.date + ticks.astype("m8[us]")
    states = tuple(DatedState(state.center, d, *v) for d, v in zip(dates, vectors, strict=True))
    return DatedCoast(states[0], dates[0], dates[-1], states)


def rendezvous_trajectory(plan: xr.Dataset, epoch: Any, with_coasts: bool) -> Trajectory:
    """Return a rendezvous in ICRF. Its coasts are long, so they are made only if wanted."""
    center, is_teme = center_of(plan, "exported"), "origin" in plan or "target" in plan
    if "date" in plan:
        dates = list(plan["date"].values.astype("M8[us]"))
    else:
        dates = [add_seconds(read_epoch(epoch), time) for time in plan["time"].values]
    axes = teme_axes(dates[0]) if is_teme else equator_axes_of(center)
    own = burns_of(plan, [center] * len(dates), dates)
    first, last = own[0].before, own[-1].after
    spans = [
        (a.after, float((b.before.date - a.before.date) / SECOND))
        for a, b in itertools.pairwise(own)
    ]
    spans = [(first, -period_of(plan, *first[2:])), *spans, (last, period_of(plan, *last[2:]))]
    coasts = [drifting_coast(plan, *each, axes) for each in spans if each[1] and with_coasts]
    vectors = ("position", "velocity", "delta_v")
    turned = plan.transpose(..., "axis")
    turned = turned.assign({n: turned[n].copy(data=turned[n].values @ axes.T) for n in vectors})
    burns, lead = (
        burns_of(turned, [center] * len(dates), dates),
        drifting_coast(plan, first, -LEAD, axes),
    )
    part = TrajectoryPart("", burns[0].before, burns, next(iter(burns[0].masses), None), lead.known)
    remark = MEAN_STATES + (FROM_TEME if is_teme else FROM_EQUATOR * (center != "earth"))
    return Trajectory([part], coasts, remark, motion="secular J2")
