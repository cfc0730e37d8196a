"""The inputs and plans that `hohmann` and `bielliptic` share: the choice of apses,
and the burns.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from dvsweep.kernels.burns import Burn
from dvsweep.kernels.transfers.bielliptic import Apses, apsis_burn, half_period

from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import SIGNED_ANGLE, Input, Output, TableHints, between, choice
from .orbits import Orbit
from .plans import Route

APSES = ("periapsis", "apoapsis")
LEFT_OUT = "if left out, the cheaper choice that has both periapses on the same side"
APSE_INPUTS = (
    choice("depart_at", "apsis of departure", APSES, note=LEFT_OUT, optional=True),
    choice(
        "arrive_at",
        "apsis of arrival",
        APSES,
        note=("if left out, it is chosen together with depart_at"),
        optional=True,
    ),
    Input(
        "plane_change",
        SIGNED_ANGLE,
        "plane change",
        between(-180, 180),
        default=0,
        note="about the apse line, split among the burns at least cost",
        table_hints=TableHints(
            "Δi delta_i delta_inc inclination_change", hints="di inc inclination"
        ),
    ),
)


def plane_changes(count: int) -> tuple[Output, ...]:
    """Declare the outputs plane_change1, plane_change2 and so on, for this many burns."""
    burns = range(1, count + 1)
    return tuple(
        Output(f"plane_change{n}", SIGNED_ANGLE, f"plane change at burn {n}") for n in burns
    )


# Inputs that lead to each kernel: one choice of apses, two, and a plane change.
APSIS_SAMPLES: list[dict[str, float]] = [
    {"final_eccentricity": 0},
    {"final_eccentricity": 0.2},
    {"final_eccentricity": 0, "plane_change": 10},
]


def apsis_choices(
    given: ChunkInputs, initial: Orbit, final: Orbit, half_turns: int
) -> list[tuple[Apses, np.ndarray]]:
    """Return the one or two choices of apses that the inputs allow,
    each with its departure anomaly.

    `half_turns` is the number of half ellipses that the transfer flies.
    """
    crosses = half_turns % 2 == 1  # then the same side means the opposite apsis
    if "depart_at" in given:
        departures = [given["depart_at"] == 1]
    elif "arrive_at" in given:
        departures = [(given["arrive_at"] == 1) ^ crosses]
    else:
        circles = not (initial.eccentricity.any() or final.eccentricity.any())
        departures = [np.False_] if circles else [np.False_, np.True_]
    ways = []
    for high in departures:
        arrives_high = given["arrive_at"] == 1 if "arrive_at" in given else high ^ crosses
        ways.append((Apses(*apses(initial, high), *apses(final, arrives_high)), np.pi * high))
    return ways


def apses(orbit: Orbit, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the radii of the apsis in use and of the other. `high` selects the apoapsis."""
    low, far = orbit.periapsis, orbit.apoapsis
    if not high.ndim:
        return (far, low) if high else (low, far)
    return np.where(high, far, low), np.where(high, low, far)


def apsis_route(mu: float, anomaly: float, radii: Sequence[Any], turns: Sequence[float]) -> Route:
    """Return the route with burns half a revolution apart, at the radii `radii[1:-1]`.

    The first and last radii are the opposite apses of the initial and final orbits. `turns` holds
    each burn's plane change.
    """
    rows = []
    for n, turn in enumerate(turns):
        old, radius, new = map(float, radii[n : n + 3])
        before, after = apsis_burn(mu, radius, old, new)
        way_there = (math.pi, half_period(mu, old, radius)) if n else (anomaly, 0.0)
        # The radius points along x and -x by turns, and every turn is to be about x.
        side = math.cos(anomaly + n * math.pi)
        rows.append(Burn(*way_there, radius, 0.0, before, 0.0, after, side * turn))
    return Route(np.array(rows))
