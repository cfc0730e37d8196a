"""Real gravity: the integrator beside SciPy's, and the correction of seeded missions."""

import time
import warnings

import numba
import numpy as np
from scipy.integrate import solve_ivp

import dvsweep
from benchmarks.timing import Ratio, Reading, race
from dvsweep.astro.nbody.plans import read_events
from dvsweep.kernels.nbody import bodies, coasts

STABLE = {"initial_max_radius": "stable", "final_max_radius": "stable"}
# The middle of a window, the days between windows, and the range of the cruise's days.
WINDOWS = {"mars": ("2026-10-30", 780, (180, 380)), "venus": ("2026-07-30", 584, (110, 190))}
GM, EARTH, OBLATENESS = bodies.GM, bodies.EARTH, bodies.OBLATENESS


def random_orbit(random, prefix, highest):
    low = random.uniform(150, 1000)
    high = low + random.uniform(0, highest) * (random.uniform() < 0.5)
    orbit = {"periapsis_altitude": low, "apoapsis_altitude": high}
    for angle, most, share in (
        ("inclination", 100, 0.7),
        ("raan", 360, 0.4),
        ("argument_of_periapsis", 360, 0.3),
    ):
        orbit |= {angle: random.uniform(0, most)} if random.uniform() < share else {}
    return {prefix + name: value for name, value in orbit.items()}


def random_plans(count, seed):
    """Missions to Mars, Venus and the Moon in turn, with random orbits and counts of burns."""
    random = np.random.default_rng(seed)
    for target in np.resize(["mars", "venus", "moon"], count).tolist():
        inputs = (
            STABLE | random_orbit(random, "initial_", 40_000) | {"impulses": random.integers(1, 4)}
        )
        inputs |= random_orbit(random, "final_", 8000 if target == "moon" else 60_000)
        if target == "moon":
            inputs |= {"departure": np.datetime64("2027-01-01T00") + random.integers(100_000)}
            inputs |= {
                "cruise_time": 86400 * random.uniform(3, 6),
                "earth_impulses": random.integers(1, 4),
            }
            yield target, dvsweep.lunar_transfer.plan(**inputs)
            continue
        first, days, cruise = WINDOWS[target]
        date = np.datetime64(first) + days * random.integers(6) + random.integers(-30, 30)
        inputs |= {"departure": date, "cruise_time": 86400 * random.uniform(*cruise)}
        yield target, dvsweep.mission.plan(target=target, **inputs)


@numba.njit
def rates(now, y, system):
    """The state about Earth and its transition matrix, from the same compiled ephemeris."""
    origin, _, fall = bodies.motion_of(system, EARTH, now)
    pair, found = bodies.series_position(system, bodies.BARYCENTER, now), np.zeros((7, 6))
    rows = y.reshape(7, 6)
    for body in range(len(GM)):
        place, share = (
            bodies.series_position(system, body, now),
            1.0 * (body in (EARTH, bodies.MOON)),
        )
        r = (
            [y[k] + origin[k] - place[k] - share * pair[k] for k in range(3)]
            if body != EARTH
            else [y[0], y[1], y[2]]
        )
        square = r[0] ** 2 + r[1] ** 2 + r[2] ** 2
        for n in range(7):  # without the gradient of J2, which favours SciPy
            along = 3 * (r[0] * rows[n, 0] + r[1] * rows[n, 1] + r[2] * rows[n, 2]) / square
            for k in range(3):
                found[n, 3 + k] -= (
                    GM[body] / square**1.5 * (rows[n, k] - along * r[k] if n else r[k])
                )
    square = (y[:3] ** 2).sum()
    for k in range(3):
        found[0, 3 + k] += (
            OBLATENESS / square**2.5 * y[k] * (5 * y[2] ** 2 / square - 1 - 2 * (k == 2)) - fall[k]
        )
    found[:, :3] = rows[:, 3:]
    return found.ravel()


def integrator_row(plan):
    system, _, (event, *_) = read_events(dvsweep.correct(plan).variables)
    state, span = np.hstack([event.position, event.after]), (event.time, event.time + 155 * 86400.0)

    def ours():
        return coasts.fly(system, (EARTH, EARTH), span, state, coasts.NEITHER)[:3, 0]

    def theirs():
        start = np.vstack([state, np.eye(6)]).ravel()
        return solve_ivp(rates, span, start, "DOP853", args=(system,), rtol=1e-12, atol=1e-9).y[
            :3, -1
        ]

    assert np.linalg.norm(ours() - theirs()) < 1.0
    what, peer = (
        "155 days from a low orbit, with the transition matrix",
        "SciPy's DOP853, compiled forces",
    )
    return Ratio(what, peer, *race(ours, theirs, rounds=5), at_least=10, on_page=True)


def corrections(count=501):
    rows = {"mars": [], "venus": [], "moon": []}
    for target, plan in random_plans(count, 2029):
        start = time.perf_counter()
        try:
            real = dvsweep.correct(plan)
        except dvsweep.NoSolutionError:
            continue
        change = abs(float(real.correction_dv))
        share = change / np.linalg.norm(plan.delta_v, axis=1).sum()
        rows[target].append(
            (time.perf_counter() - start, change, share, float(real.uncorrected_miss))
        )
    solved = sum(map(len, rows.values()))
    yield Reading(
        f"`correct`, {count} random missions",
        f"{solved} converge",
        solved >= 0.99 * count,
        on_page=True,
    )
    usual, worst = np.percentile(np.array(rows["mars"])[:, 0], [50, 100])
    text = f"{usual:.2f} s as a rule, and at most {worst:.1f} s"
    yield Reading(
        "`correct`, the time for those to Mars", text, usual <= 0.2 and worst <= 3, on_page=True
    )
    for target, own in rows.items():
        median, high, most = np.nanpercentile(own, [50, 90, 100], axis=0)
        text = (
            f"Δv changes by {1e3 * median[1]:.2g} m/s as a rule, by under {1e3 * high[1]:.0f} in "
            f"nine of ten, and by at most {most[2]:.1%}; the usual miss is {median[3]:,.0f} km"
        )
        name = "the Moon" if target == "moon" else target.title()
        yield Reading(f"Correcting a plan to {name}", text, True, on_page=True)


def measure():
    warnings.simplefilter("ignore", UserWarning)
    dates = {"departure": "2026-11-01", "cruise_time": "310 days"}
    yield integrator_row(dvsweep.mission.plan(target="mars", initial_altitude=200, **dates))
    yield from corrections()
