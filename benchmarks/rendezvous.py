"""Rendezvous: its speed, SciPy's SLSQP beside it, and whether more time ever costs more."""

import tempfile
import warnings
from pathlib import Path

import numba
import numpy as np
import pandas as pd
from scipy.optimize import minimize

import dvsweep
from benchmarks.timing import Ratio, Reading, race
from benchmarks.tours import UNIT, window
from tools.debris import cloud

MU, RADIUS, OBLATENESS, DAY = 398600.4418, 6378.137, 1.08262539e-3 * 6378.1366**2, 86400.0
# The shortest and the longest flight of each family, and the greatest eccentricity.
FAMILIES = {
    "low circles": (DAY, 400 * DAY, 0.0),
    "low orbits with e up to 0.01": (DAY, 400 * DAY, 0.01),
    "low orbits with e up to 0.1": (DAY, 400 * DAY, 0.1),
    "geostationary slots": (1.2 * DAY, 200 * DAY, 5e-4),
    "visits to a station": (7200, 3 * DAY, 1.5e-3),
}


def random_pairs(family, count, seed):
    """Return a table of cases."""
    random, table = np.random.default_rng(seed), {}
    inclination, node = (
        random.choice([28.5, 51.6, 74, 86.4, 98.5], count),
        random.uniform(0, 360, count),
    )
    for end in ("initial_", "final_"):
        e, periapsis = (
            random.uniform(0, FAMILIES[family][2], count),
            random.uniform(450, 950, count),
        )
        plane = (
            random.normal(inclination, 0.4),
            random.normal(node, random.choice([1, 10, 40], count)),
        )
        if family == "geostationary slots":
            periapsis = random.uniform(35_770, 35_790, count)
            plane = random.uniform(0, 0.1, count), random.uniform(0, 360, count)
        if family == "visits to a station":
            periapsis = random.uniform(*((305, 400) if end == "initial_" else (405, 420)), count)
            plane = random.normal(inclination, 0.02), random.normal(node, 0.05)
        table[end + "semi_major_axis"], table[end + "eccentricity"] = (
            (RADIUS + periapsis) / (1 - e),
            e,
        )
        table[end + "inclination"], table[end + "raan"] = plane
        for angle in ("argument_of_periapsis", "mean_anomaly"):
            table[end + angle] = random.uniform(0, 360, count)
    if family == "visits to a station":
        ahead = table["initial_argument_of_periapsis"] - table["final_argument_of_periapsis"]
        table["final_mean_anomaly"] = (
            table["initial_mean_anomaly"] + ahead + random.uniform(-5, 40, count)
        )
    return pd.DataFrame(table)


def against_window(name, inputs, goal):
    def run():
        return dvsweep.rendezvous(**inputs, workers=1)

    own, *units = race(run, *[window] * 4, rounds=3)
    return Ratio(name, UNIT, own / run().dv.size, min(units) / 1.5e6, at_most=goal, on_page=True)


def speeds(folder):
    (path := Path(folder) / "cloud.tle").write_text(cloud(60, 33, 360))
    inputs = {"origin": path, "target": path, "departure": "2030-01-01"}
    inputs["flight_time"] = DAY * np.linspace(7, 365, 12)
    yield against_window(
        "`rendezvous` in a debris cloud, phase free", inputs | {"match_phase": False}, 1000
    )
    yield against_window("`rendezvous` in a debris cloud, with the phase", inputs, 5000)
    for family, match_phase in zip(list(FAMILIES)[2:], (False, True, True), strict=True):
        inputs = {"cases": random_pairs(family, 100, 1), "match_phase": match_phase}
        inputs["flight_time"] = np.geomspace(*FAMILIES[family][:2], 20)
        name = f"`rendezvous`, {family}, {'with the phase' if match_phase else 'phase free'}"
        yield against_window(name, inputs, 5000 if match_phase else 1000)


@numba.njit
def hohmann(first, second, node_gap, share):
    """The Δv between two circles, each a radius and an inclination."""
    cosine = np.cos(first[1]) * np.cos(second[1]) + np.sin(first[1]) * np.sin(second[1]) * np.cos(
        node_gap
    )
    angle, axis, total = np.arccos(min(cosine, 1.0)), (first[0] + second[0]) / 2, 0.0
    for radius, turn in ((first[0], share * angle), (second[0], (1 - share) * angle)):
        circle, arc = np.sqrt(MU / radius), np.sqrt(MU * (2 / radius - 1 / axis))
        total += np.sqrt((circle - arc) ** 2 + 4 * circle * arc * np.sin(turn / 2) ** 2)
    return total


@numba.njit
def node_rate(radius, inclination):
    return -1.5 * np.sqrt(MU) * OBLATENESS * radius**-3.5 * np.cos(inclination)


@numba.njit
def drift_cost(x, initial, final, gap, time):
    """The Δv of two transfers, for a drift orbit's radius, tilt and node, and two splits."""
    drift = 7000 * (1 + 0.05 * x[0]), initial[1] + 0.03 * x[1]
    left = gap + (node_rate(*final) - node_rate(*drift)) * time
    return hohmann(initial, drift, 0.03 * x[2], x[3]) + hohmann(
        drift, final, left - 0.03 * x[2], x[4]
    )


def slsqp_row():
    """SLSQP gets one start, and the circles' model without its burns, which is far less work."""
    table, time = random_pairs("low circles", 200, 2).drop(columns="initial_mean_anomaly"), 90 * DAY
    bounds = [
        ((RADIUS + 300) / 350 - 20, (RADIUS + 2950) / 350 - 20),
        *[(None, None)] * 2,
        *[(0, 1)] * 2,
    ]

    def theirs():
        for row in table.itertuples():
            initial = row.initial_semi_major_axis, np.radians(row.initial_inclination)
            final = row.final_semi_major_axis, np.radians(row.final_inclination)
            known = initial, final, np.radians(row.final_raan - row.initial_raan), time
            start = [(initial[0] + final[0]) / 700 - 20, 0.1, 0.0, 0.5, 0.5]
            minimize(drift_cost, start, known, "SLSQP", bounds=bounds)

    def ours():
        cases = pd.concat([table] * 20, ignore_index=True)
        return dvsweep.rendezvous(cases=cases, flight_time=time, match_phase=False, workers=1)

    own, other = race(ours, theirs, rounds=3)
    peer = "one SLSQP descent on the averaged model, compiled"
    return Ratio("`rendezvous`, circles, phase free", peer, own / 4000, other / 200, on_page=True)


def rises(family, match_phase):
    """How often a cell is dearer than one with less time, among 60 times in equal ratios."""
    times = np.geomspace(*FAMILIES[family][:2], 60)
    found = dvsweep.rendezvous(
        cases=random_pairs(family, 300, 2031), flight_time=times, match_phase=match_phase
    )
    dv = found.dv.transpose("case", ...).fillna(1e9).values
    rise = dv / np.minimum.accumulate(dv, axis=1) - 1
    what = (
        f"`rendezvous`, {family}, {'with the phase' if match_phase else 'phase free'}, 18,000 cells"
    )
    shares = np.mean(rise > 1e-3), np.mean(rise > 0.01)
    text = "{:.2%} cost over 0.1% more than with less time, and {:.2%} over 1%".format(*shares)
    return Reading(what, text, not (rise > 0.01).any(), on_page=True)


def measure():
    warnings.simplefilter("ignore", dvsweep.CellWarning)
    with tempfile.TemporaryDirectory() as folder:
        yield from speeds(folder)
    yield slsqp_row()
    for family in FAMILIES:
        if family.startswith("low"):
            yield rises(family, False)
        yield rises(family, True)
