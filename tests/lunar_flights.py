"""Flying a lunar plan with SciPy's integrator, among DE440's Sun, Moon and planets."""

import itertools

import numpy as np
import spiceypy
from flights import J2000, SECOND, SUN_MU, load_de440
from scipy.integrate import solve_ivp
from support import coast

EARTH_MU, J2_R2 = 398600.435507, 1.08262539e-3 * 6378.1366**2
OTHERS = {301: 4902.800118, 10: SUN_MU, 299: 324858.592, 5: 126712764.1}
norm = np.linalg.norm


def moon_state(date):
    load_de440()
    return spiceypy.spkgeo(301, (date - J2000) / SECOND, "J2000", 399)[0]


def rates(time, state, epoch):
    r = state[:3]
    bulge = 1.5 * J2_R2 / (r @ r) * (np.array([1, 1, 3]) - 5 * r[2] ** 2 / (r @ r))
    pull = -EARTH_MU * r / norm(r) ** 3 * (1 + bulge)
    for number, mu in OTHERS.items():
        body = spiceypy.spkgps(number, epoch + time, "J2000", 399)[0]
        pull += mu * ((body - r) / norm(body - r) ** 3 - body / norm(body) ** 3)
    return [*state[3:], *pull]


def flown(state, start, stop):
    """The geocentric state on the date `stop`."""
    load_de440()
    span, epoch = (0, (stop - start) / SECOND), (start - J2000) / SECOND
    return solve_ivp(rates, span, state, "DOP853", args=(epoch,), rtol=1e-11, atol=1e-9).y[:, -1]


def geocentric(event, burnt):
    own = np.hstack([event.position, event.velocity + burnt * event.delta_v])
    return own + (event.center.item() == "moon") * moon_state(event.date.values)


def gaps(plan):
    """Fly the coast from both ends to its middle, and return the gaps there in km and km/s.

    The other burns must be joined by two-body orbits.
    """
    events = [plan.isel(burn=n) for n in range(plan.sizes["burn"])]
    for a, b in itertools.pairwise(events):
        if a.part == b.part:
            time = float(b.time - a.time)
            end = coast(float(a.mu), a.position.values, (a.velocity + a.delta_v).values, time)
            np.testing.assert_allclose(end[0], b.position, atol=1e-6 * norm(b.position))
            np.testing.assert_allclose(end[1], b.velocity, atol=1e-5)
    count = int((plan.part == "departure").sum())
    first, *rest = events[count - 1 :]
    middle, change = first.date.values + (rest[0].date.values - first.date.values) // 2, 0.0
    if rest[0].part == "midcourse":
        middle, change = rest[0].date.values, np.hstack([0, 0, 0, rest.pop(0).delta_v])
    gap = flown(geocentric(first, 1), first.date.values, middle) + change
    gap -= flown(geocentric(rest[0], 0), rest[0].date.values, middle)
    return norm(gap[:3]), norm(gap[3:])
