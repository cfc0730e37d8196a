"""Checks of `orbit_transfer` that need no reference: more time, reversed time and other axes."""

import re
import warnings

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

import dvsweep
from benchmarks.timing import Reading
from benchmarks.transfers import hard_pairs

CASES = 7000
ENDS = ("initial_", "final_")


def angle_names(end):
    return [end + angle for angle in ("raan", "inclination", "argument_of_periapsis")]


def log_uniform(random, low, high, size):
    return np.exp(random.uniform(np.log(low), np.log(high), size))


def apoapses(table):
    e = table[[end + "eccentricity" for end in ENDS]].to_numpy()
    return table[[end + "periapsis_radius" for end in ENDS]].to_numpy() * (1 + e) / (1 - e)


def with_periods(table, periods):
    """The table with a time limit of so many of the initial orbit's periods."""
    return table.assign(
        max_flight_time=periods * 2 * np.pi * (1 - table.initial_eccentricity) ** -1.5
    )


def with_initial_orbit(table):
    return table.assign(initial_periapsis_radius=1.0, **dict.fromkeys(angle_names("initial_"), 0.0))


def nearby_pairs(count, seed):
    """Orbits whose elements differ by 1e-6 to 3%, with a thousandth of a period to 1.5 periods."""
    random = np.random.default_rng(seed)
    kind, small = random.random(count), log_uniform(random, 1e-4, 0.1, count)
    high = 1 - log_uniform(random, 0.01, 0.1, count)
    e = np.select(
        [kind < 0.1, kind < 0.45, kind < 0.95], [0, small, random.uniform(0, 0.9, count)], high
    )
    gaps = log_uniform(random, 1e-5, 0.03, count) * log_uniform(random, 0.05, 1, (5, count))
    gaps *= random.normal(size=(5, count)) * (random.random((5, count)) > [[0], *[[0.25]] * 4])
    # Near a circle, the eccentricity vector changes; otherwise its length and its direction do.
    along, across = e + (1 - e) * gaps[1], np.where(e < 0.1, 1, e) * gaps[2]
    node, final_e = np.arctan2(gaps[3], gaps[4]), np.hypot(along, across)
    angles = node, np.hypot(gaps[3], gaps[4]), np.arctan2(across, along) - node
    table = pd.DataFrame(dict(zip(angle_names("final_"), np.degrees(angles) % 360, strict=True)))
    table = with_initial_orbit(table).assign(
        initial_eccentricity=e, final_periapsis_radius=1 + gaps[0], final_eccentricity=final_e
    )
    lower = np.where(random.random(count) < 0.5, 1, random.uniform(0.3, 1, count))
    table["min_radius"] = np.minimum(table.final_periapsis_radius, 1) * lower
    table["max_radius"] = apoapses(table).max(axis=1) * (1 + log_uniform(random, 0.1, 100, count))
    return with_periods(table, log_uniform(random, 1e-3, 1.5, count))


def short_pairs(count, seed):
    """Any two orbits, with a thousandth of a period to one period."""
    periods = log_uniform(np.random.default_rng([seed, 1]), 1e-3, 1, count)
    return with_periods(with_initial_orbit(hard_pairs(count, seed)), periods)


def eccentric_pairs(count, seed):
    """Pairs in which one eccentricity, or both, is from 0.99 to 0.9997."""
    random, table = np.random.default_rng([seed, 2]), with_initial_orbit(hard_pairs(count, seed))
    which, high = random.random(count), 1 - log_uniform(random, 3e-4, 0.01, (2, count))
    table["initial_eccentricity"] = np.where(which < 0.7, high[0], table.initial_eccentricity)
    table["final_eccentricity"] = np.where(which > 0.4, high[1], table.final_eccentricity)
    top = apoapses(table).max(axis=1)
    table["max_radius"] = top * (1 + log_uniform(random, 0.01, 100, count))
    table["max_flight_time"] = 2 * np.pi * (top / 2) ** 1.5 * log_uniform(random, 0.01, 5, count)
    return table


FAMILIES = {"nearby": nearby_pairs, "short": short_pairs, "very eccentric": eccentric_pairs}


def reversed_in_time(table):
    """The same transfers flown backwards: from the final orbit, with every velocity reversed."""
    other = {"initial": "final", "final": "initial"}
    table = table.rename(columns=lambda n: re.sub("initial|final", lambda end: other[end[0]], n))
    for raan, inclination, omega in map(angle_names, ENDS):
        table[raan] += 180
        table[[inclination, omega]] = 180 - table[[inclination, omega]]
    return table


def in_other_axes(table):
    table, turns = table.copy(), Rotation.random(len(table), np.random.default_rng(1))
    for names in map(angle_names, ENDS):
        own = Rotation.from_euler("ZXZ", table[names].to_numpy(copy=True), degrees=True)
        table[names] = (turns * own).as_euler("ZXZ", degrees=True)
    return table


def costs(table):
    """With two burns and with three, and infinite where there is no transfer."""
    with warnings.catch_warnings(action="ignore", category=dvsweep.CellWarning):
        found = dvsweep.orbit_transfer(body="canonical", cases=table, impulses=[2, 3])
    return found.dv.fillna(np.inf).transpose("case", ...).values


def disagreements(table):
    """For each check, the fraction by which each pair of costs breaks it, where either exists."""
    own, hurried = costs(table), costs(table.assign(max_flight_time=0.8 * table.max_flight_time))
    pairs = {"more time": (own, np.minimum(own, hurried))}
    for check, change in (("reversed time", reversed_in_time), ("other axes", in_other_axes)):
        other = costs(change(table))
        pairs[check] = np.maximum(own, other), np.minimum(own, other)
    exist = {check: (low > 0) & (low < np.inf) for check, (_, low) in pairs.items()}
    return {c: high[exist[c]] / low[exist[c]] - 1 for c, (high, low) in pairs.items()}


def measure():
    for family, pairs in FAMILIES.items():
        for check, excess in disagreements(pairs(CASES, seed=2030)).items():
            far, very_far = (excess > 0.01).sum(), (excess > 0.1).sum()
            yield Reading(
                f"`orbit_transfer`, {family} pairs, {check}",
                f"of {excess.size:,} pairs of costs, {(excess > 1e-4).sum()} disagree by over "
                f"0.01%, {far} by over 1% and {very_far} by over 10%",
                far <= 5 and very_far <= (2 if family == "short" else 0),
            )
