"""Other libraries on the same inputs, each in its fastest honest use, with the answers compared.

Their inputs are made ready before the clock starts. Where a peer is itself Numba code, it is called
from a compiled loop.
"""

import itertools
import warnings
from dataclasses import replace

import erfa
import numba
import numpy as np
import pykep
import xarray as xr

import dvsweep
from benchmarks.timing import Ratio, race
from dvsweep.astro.bodies import AU, SUN_MU
from dvsweep.astro.ephemeris import erfa_series

MU = 398600.4418
SAMPLE = 100  # peers solve every hundredth row of a grid
NUMPY = "NumPy formula, in cache, unchecked"


def compare(name, ours, expected, peers, goals, tolerance):
    """`expected` is our answer on the peers' sample of the grid. The fastest goes on the page."""
    cells, rows = ours().status.size, []
    for peer, run in peers.items():
        np.testing.assert_allclose(
            np.reshape(run(), expected.shape), expected, rtol=tolerance, atol=tolerance
        )
        seconds, theirs = race(ours, run)
        rows.append(Ratio(name, peer, seconds / cells, theirs * SAMPLE / cells, goals.get(peer)))
    libraries = [row for row in rows if row.against != NUMPY]
    fastest = min(libraries, key=lambda row: row.their_seconds / row.seconds)
    return [replace(row, on_page=row is fastest or row not in libraries) for row in rows]


def hohmann():
    import xyzpy
    from boinor.core.maneuver import hohmann as boinor_hohmann

    first, last = np.linspace(7e3, 2e4, 2000), np.linspace(3e4, 4e5, 2500)
    few, many = first[::SAMPLE].tolist(), last.tolist()
    pairs, solve = list(itertools.product(few, many)), pykep.hohmann

    @numba.njit
    def boinor_loop(radii):
        costs = np.empty(len(radii))
        for i, (r1, r2) in enumerate(radii):
            a, b, _ = boinor_hohmann(
                MU, (np.array([r1, 0, 0]), np.array([0, np.sqrt(MU / r1), 0])), r2
            )
            costs[i] = np.sqrt((a * a).sum()) + np.sqrt((b * b).sum())
        return costs

    def ours():
        return dvsweep.hohmann(initial_radius=first, final_radius=last, workers=1)

    def numpy_formula(r1=first[::SAMPLE, None], r2=last):
        shared = 1 / np.sqrt(r1 + r2)
        return np.sqrt(MU / r1) * (np.sqrt(2 * r2) * shared - 1) + np.sqrt(MU / r2) * (
            1 - np.sqrt(2 * r1) * shared
        )

    ready, combos = np.array(pairs), {"r1": few, "r2": many}
    peers = {
        "pykep loop": lambda: [solve(r1, r2, MU)[0] for r1, r2 in pairs],
        "boinor, compiled loop": lambda: boinor_loop(ready),
        "xyzpy over pykep": lambda: (
            xyzpy.combo_runner_to_ds(
                lambda r1, r2: solve(r1, r2, MU)[0], combos, "dv", verbosity=0
            ).dv.values
        ),
        NUMPY: numpy_formula,
    }
    yield from compare(
        "`hohmann`", ours, ours().dv.values[::SAMPLE], peers, {"pykep loop": 25}, 1e-9
    )
    one = lambda: dvsweep.hohmann(initial_radius=7e3, final_radius=4e4)  # noqa: E731
    seconds, theirs = race(one, lambda: [solve(7e3, 4e4, MU) for _ in range(1000)], rounds=200)
    yield Ratio("`hohmann`, one case", "pykep, one case", seconds, theirs / 1000, on_page=True)


def lambert():
    from boinor.core.iod import izzo
    from lambert_rs import lambert_izzo_vec
    from lamberthub import izzo2015

    random, start = np.random.default_rng(0), np.array([7000.0, 0, 0])
    ends = random.normal(size=(2000, 3))
    ends *= random.uniform(7e3, 4e4, (2000, 1)) / np.linalg.norm(ends, axis=1, keepdims=True)
    times, few = np.geomspace(2e3, 8e4, 1000), ends[::SAMPLE].copy()
    inputs = {f"r2_{axis}": xr.DataArray(ends[:, i], dims="end") for i, axis in enumerate("xyz")}

    @numba.njit
    def compiled_loop(use_boinor):
        velocities = np.empty((len(few), len(times), 3))
        for i, j in np.ndindex(len(few), len(times)):
            args = (MU, start.copy(), few[i].copy(), times[j], 0, True, True, 35)
            velocities[i, j] = (
                izzo(*args, 1e-8)[0] if use_boinor else izzo2015(*args, 1e-8, 1e-8)[0]
            )
        return velocities

    starts = np.tile(start, (len(few), 1))

    def ours():
        return dvsweep.lambert(r1_x=7000, **inputs, flight_time=times, workers=1)

    cases = list(itertools.product(few.tolist(), times.tolist()))
    r1 = start.tolist()
    solve = pykep.lambert_problem
    peers = {
        "pykep loop": lambda: [solve(r1, r2, time, MU, False, 0).v0[0] for r2, time in cases],
        "boinor, compiled loop": lambda: compiled_loop(True),
        "lamberthub, compiled loop": lambda: compiled_loop(False),
        "lambert-rs, vectorised": lambda: lambert_izzo_vec(starts, few, times, 0, False, MU).v1,
    }
    result = ours()
    expected = np.stack([result[f"v1_{axis}"].values[::SAMPLE] for axis in "xyz"], -1)
    yield from compare("`lambert`", ours, expected, peers, {"pykep loop": 4}, 1e-7)


def window():
    first, days, cruise = np.datetime64("2026-01-01"), np.arange(1000), np.arange(100, 1100)

    def ours():
        erfa_series.page_of_states.cache_clear()  # the planets' states count towards our time
        return dvsweep.launch_window(
            target="mars", departure=first + days, cruise_time=cruise * 86400, workers=1
        )

    # pykep's prograde is about z, so its states are turned to the ecliptic.
    turn, julian = erfa.rx(erfa.obl06(2451545.0, 0), np.eye(3)).T, sum(erfa.cal2jd(2026, 1, 1))
    earth = erfa.epv00(julian, days[::SAMPLE])[0]
    mars = erfa.plan94(julian, days[::SAMPLE, None] + cruise, 4)
    starts = np.repeat(earth["p"] @ turn * AU, 1000, axis=0).tolist()
    cases = list(
        zip(
            starts,
            (mars["p"] @ turn * AU).reshape(-1, 3).tolist(),
            itertools.cycle((cruise * 86400.0).tolist()),
        )
    )
    solve = pykep.lambert_problem

    def loop():
        return [solve(r1, r2, time, SUN_MU, False, 0).v0[0] for r1, r2, time in cases]

    excess = np.reshape(loop(), (-1, 1000, 3)) - (earth["v"] @ turn * AU / 86400)[:, None]
    found = ours().c3.values[::SAMPLE]
    is_flown = ~np.isnan(found)  # pykep also solves the few arcs that pass through the Sun
    assert is_flown.mean() > 0.98
    np.testing.assert_allclose(found[is_flown], (excess**2).sum(-1)[is_flown], rtol=1e-7)
    seconds, theirs = race(ours, loop)
    yield Ratio(
        "`launch_window`, 1000 × 1000",
        "pykep loop, planet states precomputed",
        seconds / 1e6,
        theirs / len(cases),
        3,
        on_page=True,
    )


def measure():
    warnings.simplefilter("ignore", numba.NumbaPerformanceWarning)  # from inside boinor
    for comparison in (hohmann, lambert, window):
        yield from comparison()
