"""Transfers between nearby orbits, on short arcs, and between very eccentric orbits."""

import numpy as np
import pytest
from support import MU, assert_on_orbit, fly, total_dv

import dvsweep
from benchmarks import transfer_symmetries as symmetries

NAMES = ("periapsis_radius", "apoapsis_radius", "inclination", "raan", "argument_of_periapsis")
GEO = (42150, 42180, 0.1, 80, 20), (42155, 42180, 0.1, 80.1, 20)
MOLNIYA = (6978, 46128, 63.4, 40, 270), (6983, 46148, 63.4, 40, 270.2)

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")


def between(initial, final):
    ends = {"initial_": initial, "final_": final}
    return {end + n: x for end, orbit in ends.items() for n, x in zip(NAMES, orbit, strict=True)}


@pytest.mark.parametrize(
    ("orbits", "limit", "most"),
    [
        # The most is the cost in m/s of a transfer that is known to exist.
        (GEO, 250, 0.94),
        (GEO, 300, 0.79),
        (GEO, 400, 0.60),
        (MOLNIYA, 6600, 10.68),
        (MOLNIYA, 7200, 10.68),
        (MOLNIYA, 9000, 9.99),
        (MOLNIYA, 10800, 9.99),
    ],
)
def test_a_trim_is_cheap_and_flies(orbits, limit, most):
    plan = dvsweep.orbit_transfer.plan(**between(*orbits), max_flight_time=limit)
    assert 1000 * total_dv(plan) < most and plan.time[-1] <= limit
    states, lowest = fly(plan, 1e-11)
    assert lowest >= orbits[0][0] * (1 - 1e-12)
    for (low, high, i, raan, omega), state in zip(
        orbits, (states[0][:2], states[-1][::2]), strict=True
    ):
        e = (high - low) / (high + low)
        assert_on_orbit(MU, *state, low * (1 + e), e, (raan, i, omega))


@pytest.mark.parametrize("time", [3, 10, 30])
def test_a_short_hop_between_circles_is_a_straight_line(time):
    """In so short a time gravity hardly differs: one burn starts across the gap, and one stops."""
    found = dvsweep.orbit_transfer(
        initial_radius=42164, final_radius=42164.1, min_radius=7000, max_flight_time=time
    )
    assert float(found.dv) == pytest.approx(2 * 0.1 / time, rel=1e-4)


@pytest.mark.parametrize("family", symmetries.FAMILIES)
def test_more_time_reversed_time_and_other_axes_agree(family):
    table = symmetries.FAMILIES[family](150, seed=11)
    for check, excess in symmetries.disagreements(table).items():
        assert excess.size > 100 and excess.max() < 0.01 and (excess > 1e-4).mean() < 0.03, check


@pytest.mark.parametrize("family", symmetries.FAMILIES)
def test_these_plans_keep_their_limits(family):
    table, flown = symmetries.FAMILIES[family](25, seed=12), 0
    for (_, case), dv in zip(table.iterrows(), symmetries.costs(table)[:, 1], strict=True):
        if dv == np.inf:
            continue
        plan, flown = dvsweep.orbit_transfer.plan(body="canonical", **case), flown + 1
        states, lowest = fly(plan, 2e-6)
        assert lowest >= case.min_radius * (1 - 1e-8) and plan.time[-1] <= case.max_flight_time
        e, angles = case.final_eccentricity, case[symmetries.angle_names("final_")].tolist()
        assert_on_orbit(1, *states[-1][::2], case.final_periapsis_radius * (1 + e), e, angles)
    assert flown >= 10


def test_more_time_never_costs_more_between_nearly_parabolic_orbits():
    inputs = {"initial_eccentricity": 0.99948823, "final_eccentricity": 0.99958451, "impulses": 2}
    inputs |= {"initial_periapsis_radius": 1, "final_periapsis_radius": 1, "max_radius": 5152.86}
    inputs |= {"final_raan": 352.4777, "final_inclination": 0.115738, "body": "canonical"}
    times = np.linspace(125_000, 172_000, 41)
    found = dvsweep.orbit_transfer(
        **inputs, final_argument_of_periapsis=19.2127, max_flight_time=times
    )
    assert (np.diff(found.dv) < 1e-6).all()
