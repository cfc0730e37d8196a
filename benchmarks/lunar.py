"""Flights between Earth and the Moon: their speed, SciPy beside them, and their free angles."""

import warnings

import erfa
import numba
import numpy as np
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.optimize import root
from scipy.spatial.transform import Rotation

import dvsweep
from benchmarks.timing import Ratio, Reading, race
from benchmarks.tours import UNIT, departures, window
from dvsweep.astro.bodies import SUN_MU
from dvsweep.astro.lunar.operands import GRAVITY

LOW = {"initial_altitude": 200, "initial_inclination": 28.5}
POLAR = {"final_altitude": 100, "final_inclination": 90}
HOME = {"initial_altitude": 100, "initial_inclination": 90}
MONTHS = {"departure": departures("2027-01-01", 50), "cruise_time": 86400 * np.linspace(3, 6, 50)}
NODES, FEW_DATES = np.arange(0, 360, 8), {"departure": departures("2027-01-01", 28, 60)}
ANY_TIME = HOME | FEW_DATES | {"initial_raan": NODES, "initial_max_flight_time": "1 day"}
ANY_TIME |= {"cruise_time": "3.5 days"}
GIVEN_PLANE = LOW | POLAR | FEW_DATES | {"final_raan": NODES, "final_max_flight_time": "1 day"}
GRIDS = (
    ("lunar_transfer", "one lunar burn", LOW | POLAR | MONTHS | {"impulses": 1}, 1200),
    ("lunar_return", "one burn", HOME | MONTHS | {"impulses": 1, "entry_inclination": 40}, 1200),
    (
        "lunar_return",
        "one burn, node given",
        ANY_TIME | {"impulses": 1, "entry_inclination": 40},
        1200,
    ),
    ("lunar_transfer", "three lunar burns", GIVEN_PLANE | {"cruise_time": "4 days"}, 12_000),
    ("lunar_return", "three burns", ANY_TIME | {"entry_inclination": 40}, 12_000),
    ("lunar_return", "three burns, free entry inclination", ANY_TIME, 12_000),
)
EARTH_MU, MOON_MU, OBLATENESS = GRAVITY


def against_window(name, case, inputs, goal):
    def run():
        return getattr(dvsweep, name)(**inputs, workers=1)

    own, *units = race(run, *[window] * 3, rounds=3)
    cell, unit = own / run().dv.size, min(units) / 1.5e6
    return Ratio(f"`{name}`, {case}", UNIT, cell, unit, at_most=goal, on_page=True)


@numba.njit
def rates(time, state, times, bodies):
    """The same forces, with the Moon and the Sun between samples a minute apart."""
    n = min(int(time / times[1]), len(times) - 2)
    places = bodies[n] + (bodies[n + 1] - bodies[n]) * (time - times[n]) / times[1]
    r, square = state[:3], (state[:3] ** 2).sum()
    bulge = 1.5 * OBLATENESS / square * (np.array([1.0, 1.0, 3.0]) - 5 * r[2] ** 2 / square)
    pull = -EARTH_MU * r / square**1.5 * (1 + bulge)
    for mu, body in ((MOON_MU, places[0]), (SUN_MU, places[1])):
        pull += mu * ((body - r) / ((body - r) ** 2).sum() ** 1.5 - body / (body**2).sum() ** 1.5)
    return np.concatenate((state[3:], pull))


def scipy_row():
    """Shooting from both ends, for one pair of planes, from about 10 m/s off the answer."""
    case = LOW | POLAR | {"departure": "2027-03-01", "cruise_time": 345_600}
    plan, times = dvsweep.lunar_transfer.plan(**case), np.linspace(0, 345_600, 5761)
    days = 2461465.5, times / 86400
    bodies = np.stack([erfa.moon98(*days)["p"], -erfa.epv00(*days)[0]["p"]], 1) * erfa.DAU / 1e3
    (r, far), (v, arriving), change = (
        plan.position.values,
        plan.velocity.values,
        plan.delta_v.values,
    )
    moon = np.hstack([plan.moon_position[-1], plan.moon_velocity[-1]])

    def middle(state, time):
        options = {"args": (times, bodies), "rtol": 1e-8, "atol": 1e-6}
        return solve_ivp(rates, (time, 155_000), state, "DOP853", **options).y[:, -1]

    def gap(x):
        normal = np.cross(r, v) / np.linalg.norm(np.cross(r, v))
        turn = Rotation.from_rotvec([0, 0, x[0]]) * Rotation.from_rotvec(x[1] * normal)
        first = middle(turn.apply([r, (v + change[0]) * (1 + x[2])]).ravel(), 0)
        last = middle(moon + np.hstack([far, arriving + x[3:] - 0.01]), times[-1])
        return (first - last) * np.repeat([1e-5, 1], 3)

    def theirs():
        return root(gap, [0.01, 0.01, 1e-4, 0.015, 0.005, 0.015], tol=1e-4, options={"eps": 1e-8}).x

    found = theirs()
    assert abs(found[2]) < 1e-5 and abs(found[3:] - 0.01).max() < 2e-4, found
    grid = LOW | POLAR | MONTHS
    own, other = race(lambda: dvsweep.lunar_transfer(**grid, workers=1), theirs, rounds=3)
    peer = "SciPy's DOP853 inside its root finder"
    return Ratio("`lunar_transfer`, one lunar burn", peer, own / 10_000, other, on_page=True)


def free_angles(count=1000):
    """Each angle of a random ellipse is freed in turn, while its other two stay."""
    random, excesses = np.random.default_rng(1969), []

    def uniform(low, high):
        return xr.DataArray(random.uniform(low, high, count), dims="case")

    dates = np.datetime64("2026-01-01", "s") + uniform(0, 6e8).astype("m8[s]")
    coast = {"departure": dates, "cruise_time": 86400 * uniform(2.5, 7), "earth_impulses": 2}
    for end, other, highest in (("initial_", POLAR, 36_000), ("final_", LOW, 10_000)):
        orbit = {
            "periapsis_altitude": uniform(150, 500),
            "apoapsis_altitude": uniform(500, highest),
        }
        angles = {"inclination": uniform(0, 100), "raan": uniform(0, 360)}
        angles["argument_of_periapsis"] = uniform(0, 360)
        inputs = coast | other | {end + name: value for name, value in (orbit | angles).items()}
        given = dvsweep.lunar_transfer(**inputs).dv
        for name in angles:
            free = dvsweep.lunar_transfer(**inputs | {end + name: "free"}).dv
            excesses.append((free.fillna(np.inf) - given).values)
    shares = [np.mean(np.greater(excesses, limit)) for limit in (5e-4, 0.01)]
    what = f"`lunar_transfer`, a free angle against a given one, {np.size(excesses):,} pairs"
    text = "{:.2%} are over 0.5 m/s dearer, and {:.2%} over 10 m/s".format(*shares)
    return Reading(what, text, shares[0] == 0, on_page=True)


def measure():
    warnings.simplefilter("ignore", UserWarning)
    yield from (against_window(*grid) for grid in GRIDS)
    yield scipy_row()
    yield free_angles()
