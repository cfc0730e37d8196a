"""Tours and round trips: their speed, pykep beside them, and how often they miss the optimum."""

import contextlib
import itertools
import time
import warnings

import numpy as np
import xarray as xr

import dvsweep
from benchmarks.timing import Ratio, Reading, race
from dvsweep.astro.tours import caches, search
from dvsweep.kernels.optimizer.piecewise_descent import Patience

BARE = {"encounter": "rendezvous"}
ORBITS = {"initial_altitude": 200, "final_periapsis_altitude": 4000, "final_period": "200 days"}
# A target and sequence, the first departure, the days of departure, the cruise's days, and a goal.
GRIDS = (
    ("jupiter", "venus-earth-earth", "2029-01-01", 730, (1800, 2700), 12_000),
    ("saturn", "venus-venus-earth-jupiter", "1997-01-01", 730, (2200, 3300), 12_000),
    ("mars", "venus", "2034-01-01", 500, (200, 600), 700),
)
HEAVY = search.EFFORT._replace(
    resolution=3.0,
    states=256,
    distance_factor=0.8,
    family_margin=1.5,
    candidates=128,
    candidate_margin=4.0,
    polish_margin=4.0,
    patience=Patience(8, 30.0, 0.3),
)
DAY = np.timedelta64(1, "D")
UNIT = "a cell of a large `launch_window`"


def departures(first, days, count=200):
    return np.datetime64(first, "s") + np.linspace(0, 86400 * days, count).astype("m8[s]")


def window():
    dates, times = np.datetime64("2026-01-01") + np.arange(1500), 86400 * np.arange(100, 600, 0.5)
    return dvsweep.launch_window(target="mars", departure=dates, cruise_time=times, workers=1)


def against_window(name, problem, inputs, goal, rounds):
    """Each run starts without the tables of legs."""

    def run():
        caches.LEG_TABLES.clear()
        caches.LAYERS.clear()
        return problem(**inputs, workers=1)

    own, *units = race(run, *[window] * 4, rounds=rounds)
    cells = len(inputs["departure"]) * 100
    return Ratio(name, UNIT, own / cells, min(units) / 1.5e6, at_most=goal, on_page=True)


def speeds():
    for target, via, first, days, cruise, goal in GRIDS:
        inputs = {"target": target, "via": via, "cruise_time": 86400 * np.linspace(*cruise, 100)}
        inputs |= BARE | {"departure": departures(first, days)}
        name = f"`tour`, {via} to {target}, 200 × 100"
        yield against_window(name, dvsweep.tour, inputs, goal, 1 if goal > 1000 else 5)
        inputs |= {"departure": departures(first, days, 50), "deep_space_burns": True}
        name = f"`tour`, {via} to {target} with deep-space burns, 50 × 100"
        yield against_window(name, dvsweep.tour, inputs, 10 * goal, 1)
    inputs = {"target": "mars", "departure": departures("2032-06-01", 700), "min_stay": "30 days"}
    inputs |= {"total_time": 86400 * np.linspace(400, 1100, 100)}
    inputs |= {"initial_altitude": 400, "final_altitude": 400}
    yield against_window("`round_trip` to Mars, 200 × 100", dvsweep.round_trip, inputs, 450, 5)


def seconds_for_pygmo(day, flyby_day, cruise):
    """The time until pygmo is within 10 m/s of pykep's own cost for dvsweep's dates."""
    import pygmo
    import pykep

    planets = [pykep.planet(pykep.udpla.jpl_lp(name)) for name in ("earth", "venus", "mars")]
    times = [day, day + 1e-9], [cruise, cruise + 1e-9]
    udp = pykep.trajopt.mga(planets, *times, 0.0, tof_encoding="alpha")
    share = (flyby_day - day) / cruise
    goal = udp.fitness([day, cruise, np.exp(-share), np.exp(share - 1)])[0] + 10
    start = time.perf_counter()
    for seed in itertools.count():
        if seed % 20 == 0:
            population = pygmo.population(udp, 20, seed=seed)
        population = pygmo.algorithm(pygmo.sade(5, seed=seed, ftol=0, xtol=0)).evolve(population)
        if (spent := time.perf_counter() - start) > 5 or population.champion_f[0] < goal:
            return spent


def pykep_row():
    """Venus to Mars, since `mga` has neither whole revolutions nor resonances."""
    dates, times = departures("2034-07-15", 60), np.linspace(260, 340, 100)
    inputs = {"target": "mars", "via": "venus", "departure": dates, "cruise_time": 86400 * times}

    def run():
        caches.LAYERS.clear()
        return dvsweep.tour(**inputs, **BARE, outputs="flyby1_date", workers=1)

    found, (own,) = run(), race(run, rounds=3)
    days, flybys = (
        (d - np.datetime64("2000-01-01")) / DAY for d in (dates, found.flyby1_date.values)
    )
    cells = zip(range(5, 200, 20), range(5, 100, 10), strict=True)
    theirs = np.median([seconds_for_pygmo(days[i], flybys[i, j], times[j]) for i, j in cells])
    peer = "pykep's `mga` under pygmo's jDE, until within 10 m/s, median"
    return Ratio("`tour`, venus to mars", peer, own / flybys.size, theirs, on_page=True)


@contextlib.contextmanager
def effort_of(effort):
    usual, search.EFFORT = search.EFFORT, effort
    try:
        yield
    finally:
        search.EFFORT = usual


def misses():
    random, excesses = np.random.default_rng(2035), []
    for (target, via, _, _, cruise, _), ends in zip(
        2 * GRIDS, 3 * [BARE] + 3 * [ORBITS], strict=True
    ):
        dates = np.datetime64("2026-01-01", "s") + random.uniform(0, 5e8, 40).astype("m8[s]")
        times = xr.DataArray(86400 * random.uniform(*cruise, (40, 10)), dims=("departure", "n"))
        inputs = {"target": target, "via": via, "departure": dates, "cruise_time": times}
        inputs |= (
            {"initial_altitude": 200, "final_altitude": 400}
            if target == "mars" and ends is ORBITS
            else ends
        )
        own = dvsweep.tour(**inputs).dv.fillna(np.inf)
        with effort_of(HEAVY):
            excesses.append((own - dvsweep.tour(**inputs).dv).fillna(0).values)
    shares = [np.mean(np.greater(excesses, limit)) for limit in (0.01, 0.1)]
    what = f"`tour`, against a far heavier search, {np.size(excesses):,} cells"
    text = "{:.2%} are over 10 m/s dearer, and {:.2%} over 100 m/s".format(*shares)
    return Reading(what, text, shares[0] <= 0.02 and shares[1] <= 0.005, on_page=True)


def measure():
    warnings.simplefilter("ignore", dvsweep.CellWarning)
    yield from speeds()
    yield pykep_row()
    yield misses()
