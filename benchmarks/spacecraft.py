"""What masses add to a mission, and a finite burn against SciPy."""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import dvsweep
from benchmarks.timing import Ratio, Reading, duration, race

MU, LOW, FINAL_C3, MASS, EXHAUST = 398600.4418, 6628.137, -2.0, 300.0, 310 * 9.80665e-3


def scipy_dv(thrust):
    """One tangential pass from a circle, at the loosest tolerance that keeps within 0.1 m/s."""
    force, speed = thrust / 1000, math.sqrt(MU / LOW)

    def rates(time, state):
        x, y, vx, vy = state
        pull = -MU / math.hypot(x, y) ** 3
        push = force / (MASS - force / EXHAUST * time) / math.hypot(vx, vy)
        return vx, vy, pull * x + push * vx, pull * y + push * vy

    def miss(dv):
        span = 0, -MASS * math.expm1(-dv / EXHAUST) * EXHAUST / force
        end = solve_ivp(rates, span, [LOW, 0, 0, speed], "DOP853", rtol=1e-6, atol=1e-6).y[:, -1]
        return end[2:] @ end[2:] - 2 * MU / math.hypot(*end[:2]) - FINAL_C3

    ideal = math.sqrt(FINAL_C3 + 2 * speed**2) - speed
    return brentq(miss, ideal, 1.5 * ideal, xtol=1e-5)


def finite_burn():
    thrusts = np.geomspace(200, 5000, 20_000)
    inputs = {"periapsis_radius": LOW, "initial_c3": -MU / LOW, "final_c3": FINAL_C3}

    def ours():
        return dvsweep.finite_burn(**inputs, thrust=thrusts, isp=310, initial_mass=MASS, workers=1)

    def theirs():
        return [scipy_dv(thrust) for thrust in thrusts[::500]]

    np.testing.assert_allclose(ours().dv[::500], theirs(), atol=1e-4)
    own, other = np.divide(race(ours, theirs), (thrusts.size, thrusts.size / 500))
    name = "`finite_burn`, one pass"
    yield Ratio(name, "SciPy's DOP853 inside `brentq`", own, other, at_least=500, on_page=True)
    yield Reading(name, f"{duration(own)} a cell", own <= 1e-5)


def masses():
    inputs = {"target": "mars", "final_periapsis_altitude": 300, "final_period": "4 sol"}
    inputs["departure"] = np.datetime64("2028-10-15") + np.arange(1000) * np.timedelta64(1, "h")
    inputs |= {"cruise_time": 86400 * np.linspace(280, 330, 1000), "workers": 1}

    def mission(**more):
        return lambda: dvsweep.mission(**inputs, **more)

    plain, bound = mission(initial_altitude=200), {"declination": {"min": -28.5, "max": 28.5}}
    for name, run, most in (
        ("masses", mission(initial_altitude=200, isp=320, initial_mass=5000), 1.15),
        ("a launcher", mission(isp=320, launcher="vulcan-vc6", subject_to=bound), None),
    ):
        seconds = np.divide(race(run, plain, rounds=15), 1e6)
        yield Ratio(f"`mission` with {name}", "Δv alone", *seconds, at_most=most, on_page=True)


def measure():
    yield from finite_burn()
    yield from masses()
