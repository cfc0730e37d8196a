"""Flying a plan with SciPy's integrator, in the force model of `dvsweep.correct`."""

import itertools

import numpy as np
import spiceypy
from flights import J2000, SECOND, load_de440
from scipy.integrate import solve_ivp

NAMES = "sun mercury venus earth moon mars jupiter saturn uranus neptune pluto"
NUMBERS = dict(zip(NAMES.split(), (10, 1, 2, 399, 301, 4, 5, 6, 7, 8, 9), strict=True))
GM = [132712440041.279419, 22031.868551, 324858.592, 398600.435507, 4902.800118, 42828.375816]
GM = np.array([*GM, 126712764.1, 37940584.8418, 5794556.4, 6836527.10058, 975.5])
norm = np.linalg.norm


def state_of(body, time, center):
    return spiceypy.spkgeo(body, time, "J2000", center)[0]


def acceleration_of(body, time):
    """By a difference of fourth order in SPICE's velocities."""
    v = [state_of(body, time + 200 * n, 0)[3:] for n in (-2, -1, 1, 2)]
    return (v[0] - 8 * v[1] + 8 * v[2] - v[3]) / 2400


def rates(time, state, epoch, center):
    places = [spiceypy.spkgps(n, epoch + time, "J2000", center)[0] for n in NUMBERS.values()]
    offsets = state[:3] - np.array(places)
    r, pull = offsets[3], -(GM / norm(offsets, axis=1) ** 3) @ offsets
    bulge = 1.5 * GM[3] * 1.08262539e-3 * 6378.1366**2 / norm(r) ** 5
    pull -= bulge * r * (np.array([1, 1, 3]) - 5 * r[2] ** 2 / (r @ r))
    return [*state[3:], *(pull - acceleration_of(center, epoch + time))]


def flown(state, center, epoch, seconds):
    """The path for some seconds after `epoch`. Far from its centre, it is flown about the Sun."""
    load_de440()
    center, pieces, time = NUMBERS[center], [], 0.0

    def leaves(_, state, *__):
        return norm(state[:3]) - 3e6

    leaves.terminal = True
    for now in (center, 10):
        state = state + state_of(center, epoch + time, now)
        options = {"args": (epoch, now), "rtol": 3e-14, "atol": 1e-13, "dense_output": True}
        path = solve_ivp(rates, (time, seconds), state, "DOP853", events=leaves, **options)
        pieces.append(path)
        if (time := path.t[-1]) == seconds:
            break
        state = path.y[:, -1]
    return path.y[:, -1] + state_of(now, epoch + seconds, 10), pieces[0]


def halves(plan):
    """Each coast's halves, as `flown` returns them."""
    first = (plan.date.values[0] - J2000) / SECOND
    events = [plan.isel(burn=n) for n in range(plan.sizes["burn"])]
    for a, b in itertools.pairwise(events):
        half = float(b.time - a.time) / 2
        starts = (
            np.hstack([a.position, a.velocity + a.delta_v]),
            np.hstack([b.position, b.velocity]),
        )
        yield [
            flown(start, event.center.item(), first + float(event.time), time)
            for start, event, time in zip(starts, (a, b), (half, -half), strict=True)
        ]


def worst_gaps(plan):
    """The largest gap in the middle of any coast, in m and mm/s."""
    gaps = [norm((a[0] - b[0]).reshape(2, 3), axis=1) for a, b in halves(plan)]
    return np.max(gaps or [[0, 0]], axis=0) * [1e3, 1e6]
