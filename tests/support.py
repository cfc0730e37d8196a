"""What test files share: reference data, the command line, and an independent integrator."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

import dvsweep

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "dvsweep"]
MU = 398600.4418
CHEAPER = 1e-6  # a cost this far below its reference must be shown to fly


def reference(name):
    return pd.read_csv(DATA / f"{name}.csv")


def along(values, dim="case"):
    return xr.DataArray(np.asarray(values), dims=dim)


def angle_gap(a, b):
    return np.abs((np.asarray(a) - np.asarray(b) + 180) % 360 - 180)


def same_bits(a, b):
    """Whether b has each of a's variables, exactly."""
    return all(
        np.array_equal(a[name].values, b[name].transpose(*a[name].dims).values, equal_nan=True)
        for name in a.data_vars
    )


def cli(*arguments, folder=None, **options):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", **options)


def coast(mu, position, velocity, time):
    """The state after `time`, and the least radius on the way, by SciPy's integrator."""
    end, radii = radii_along(mu, position, velocity, time)
    return end[:3], end[3:], radii.min()


def radii_along(mu, position, velocity, time):
    """The last state, and the radii at the ends and at each apsis between."""

    def gravity(_, state):
        return [*state[3:], *(-mu * state[:3] / np.linalg.norm(state[:3]) ** 3)]

    def apsis(_, state):
        return state[:3] @ state[3:]

    start = np.concatenate([position, velocity])
    if time == 0:
        return start, np.linalg.norm([position], axis=1)
    path = solve_ivp(gravity, (0, time), start, "DOP853", events=apsis, rtol=1e-13, atol=1e-14)
    states = np.vstack([start, path.y[:, -1], *path.y_events[0]])
    return path.y[:, -1], np.linalg.norm(states[:, :3], axis=1)


def fly(plan, tolerance=1e-7):
    """Each burn's state as integrated, before and after. It must be where the plan says it is."""
    mu, states, lowest = float(plan.mu), [], np.inf
    position, velocity = plan.position.values[0], plan.velocity.values[0]
    for n, wait in enumerate(np.diff(plan.time.values, prepend=0)):
        assert wait >= 0
        position, velocity, low = coast(mu, position, velocity, wait)
        for found, planned in ((position, plan.position[n]), (velocity, plan.velocity[n])):
            assert np.linalg.norm(found - planned.values) <= tolerance * np.linalg.norm(found)
        # Starting afresh keeps the integrator's own error from growing over long orbits.
        position, velocity = plan.position.values[n], plan.velocity.values[n]
        states.append((position, velocity, velocity := velocity + plan.delta_v.values[n]))
        lowest = min(lowest, low)
    return states, lowest


def orbit_vectors(mu, position, velocity):
    """Angular momentum and eccentricity."""
    h = np.cross(position, velocity)
    return h, np.cross(velocity, h) / mu - position / np.linalg.norm(position)


def assert_on_orbit(mu, position, velocity, p, e, angles=(0, 0, 0)):
    """`angles` are the node, the inclination and the argument of periapsis."""
    frame = Rotation.from_euler("ZXZ", angles, degrees=True)
    h, eccentricity = orbit_vectors(mu, position, velocity)
    np.testing.assert_allclose(h / np.sqrt(mu * p), frame.apply([0, 0, 1]), atol=1e-8)
    np.testing.assert_allclose(eccentricity, frame.apply([e, 0, 0]), atol=1e-8)


def excess_velocity(mu, position, velocity):
    h, e = orbit_vectors(mu, position, velocity)
    speed = np.sqrt(max(velocity @ velocity - 2 * mu / np.linalg.norm(position), 0))
    return speed * (speed / mu * np.cross(h, e) - e) / (e @ e)


def direction(right_ascension, declination):
    a, d = np.radians([right_ascension, declination])
    return np.array([np.cos(d) * np.cos(a), np.cos(d) * np.sin(a), np.sin(d)])


def total_dv(plan):
    return np.linalg.norm(plan.delta_v.values, axis=1).sum()


def assert_escapes(plan, inputs, limits=None):
    """A canonical plan leaves the parking orbit, keeps the limits and reaches the target."""
    states, _ = fly(plan, 2e-6)
    target = inputs["vinf"] * direction(inputs["right_ascension"], inputs.get("declination", 0))
    if inputs.get("direction") == "capture":
        parked, (position, velocity), target = states[-1][::2], states[0][:2], -target
        leaving = position, -velocity
    else:
        parked, leaving = states[0][:2], states[-1][::2]
    e = inputs["eccentricity"]
    angles = [inputs.get(name, 0) for name in ("raan", "inclination", "argument_of_periapsis")]
    assert_on_orbit(1, *parked, 1 + e, e, angles)
    np.testing.assert_allclose(excess_velocity(1, *leaving), target, atol=2e-7)
    if limits is None:
        return
    rule = inputs.get("apoapsis_limit", "all")
    capped = states[:1] if rule == "first" else states
    for n, (position, _, velocity) in enumerate(states[:-1]):
        h, e = orbit_vectors(1, position, velocity)
        assert h @ h / (1 + np.linalg.norm(e)) >= limits[0] * (1 - 1e-9)
        if rule != "flown" and n < len(capped):
            assert h @ h <= limits[1] * (1 - np.linalg.norm(e)) * (1 + 1e-8)
    for (position, _, velocity), wait in zip(capped, np.diff(plan.time), strict=False):
        assert radii_along(1, position, velocity, wait)[1].max() <= limits[1] * (1 + 1e-7)
    h, e = orbit_vectors(1, *leaving)
    inbound = leaving[0] @ leaving[1] < 0
    lowest = h @ h / (1 + np.linalg.norm(e)) if inbound else np.linalg.norm(leaving[0])
    assert lowest >= limits[0] * (1 - 1e-8)


def assert_matches_legs(result, share=1e-6, degrees=1e-4):
    """A window whose cases also hold its expected outputs."""
    names = [name for name in result.data_vars if f"case_{name}" in result.coords]
    assert {"c3", "declination", "arrival_vinf"} <= set(names)
    for name in names:
        found, expected = result[name].values, result[f"case_{name}"].values
        if result[name].units == "degree":
            assert angle_gap(found, expected).max() < degrees, name
        else:
            np.testing.assert_allclose(found, expected, rtol=share, err_msg=name)


def leave_unfinished(study, output):
    """As on Windows, where a file that is open cannot be renamed: every chunk is done."""

    def refuse(path, target):
        if Path(target).name == output:
            raise PermissionError(errno.EACCES, "used by another process")
        return os.replace(path, target)  # noqa: PTH105

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        with pytest.raises(dvsweep.RunError, match="close whatever has it open") as error:
            dvsweep.run(study, output, force=True)
    assert "is full" not in str(error.value)
