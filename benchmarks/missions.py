"""Windows from each kind of ephemeris, and whole missions, against a cell of `launch_window`."""

import json
import subprocess
import time

import numpy as np
import pandas as pd
import psutil

import dvsweep
from benchmarks.timing import Ratio, Reading, python, race

DAY, ASTEROIDS = 86400.0, 29_237
ELEMENTS = {
    "target_semi_major_axis": "1.458 au",
    "target_eccentricity": 0.2227,
    "target_inclination": 10.83,
    "target_raan": 304.3,
    "target_argument_of_periapsis": 178.9,
    "target_mean_anomaly": 358.8,
    "target_epoch": "2022-08-09",
}
ORBITS = {
    "initial_altitude": 200,
    "initial_inclination": 28.5,
    "final_periapsis_altitude": 400,
    "final_apoapsis_altitude": 33_000,
}
BASELINE = "a cell of a large `launch_window`"


def dates(count, hours):
    return np.datetime64("2026-08-01", "s") + np.timedelta64(hours, "h") * np.arange(count)


def window(**target):
    """1000 × 1000 cells, most of whose arrivals fall between the ephemeris's days."""
    times = DAY * np.linspace(100, 500, 1000)
    return lambda: dvsweep.launch_window(
        **target, departure=dates(1000, 12), cruise_time=times, workers=1
    )


def random_asteroids():
    """Like the near-Earth ones, and titled as JPL's Small-Body Database exports them."""
    random, count = np.random.default_rng(0), ASTEROIDS
    q, e = random.uniform(0.3, 1.3, count), random.beta(2.5, 3, count)
    angles = dict(zip(("om", "w", "ma"), random.uniform(0, 360, (3, count)), strict=True))
    sizes = {"a": q / (1 - e), "e": e, "i": random.exponential(12, count), "epoch_mjd": 61000}
    return pd.DataFrame({"full_name": [f"rock {n}" for n in range(count)], **sizes, **angles})


def survey(asteroids):
    return dvsweep.mission(
        cases=asteroids,
        departure=dates(365, 24),
        cruise_time=DAY * np.linspace(60, 645, 40),
        initial_altitude=200,
        encounter="rendezvous",
        minimize="dv",
        over=["departure", "cruise_time"],
        workers=1,
    )


def time_survey():
    """In a process of its own, for the sake of its peak memory."""
    import resource

    asteroids, baseline = random_asteroids(), window(target="mars")
    survey(asteroids[:100])
    before, start = race(baseline)[0], time.perf_counter()
    survey(asteroids)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if psutil.MACOS else 1024)
    print(json.dumps([seconds, min(before, *race(baseline)) / 1e6, peak]))


def against_survey():
    command = python("from benchmarks.missions import time_survey; time_survey()")
    seconds, baseline, peak = json.loads(subprocess.check_output(command))
    title = f"`mission`, {ASTEROIDS:,} asteroids × 365 × 40 dates"
    yield Ratio(title, BASELINE, seconds / (ASTEROIDS * 365 * 40), baseline, at_most=2.5)
    yield Reading(
        title, f"{seconds:.0f} s, peak memory {peak / 1e6:.0f} MB", peak < 1e9, on_page=True
    )


def against_mars():
    def mission():
        arrivals = np.datetime64("2027-03-01", "s") + np.timedelta64(2, "D") * np.arange(200)
        return dvsweep.mission(
            target="mars", departure=dates(200, 24), arrival=arrivals, **ORBITS, workers=1
        )

    ours, theirs = race(mission, window(target="mars"), rounds=3)
    title = "`mission`, Mars, 200 × 200 dates, from 28.5°"
    return Ratio(title, BASELINE, ours / 200**2, theirs / 1e6, at_most=500, on_page=True)


def measure():
    targets = {"DE440": {"target": "mars", "ephemeris": "de440"}, "elements": ELEMENTS}
    for name, target in targets.items():
        seconds = (each / 1e6 for each in race(window(**target), window(target="mars")))
        yield Ratio(f"`launch_window` from {name}", "from ERFA", *seconds, at_most=1.5)
    yield against_mars()
    yield from against_survey()
