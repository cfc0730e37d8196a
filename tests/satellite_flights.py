"""Flying a rendezvous in NumPy, with the mean elements at their secular J2 rates."""

import numpy as np
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

# From WGS 84 and DE440.
MU, RADIUS, J2, J2_RADIUS = 398600.4418, 6378.137, 1.08262539e-3, 6378.1366
DAY = 86400.0


def rates(a, e, inclination):
    """Those of the node, the periapsis and the mean anomaly: Vallado, section 9.6."""
    n, sine = np.sqrt(MU / a**3), np.sin(inclination)
    k = 0.75 * n * J2 * (J2_RADIUS / (a * (1 - e * e))) ** 2
    anomaly = n + k * np.sqrt(1 - e * e) * (2 - 3 * sine**2)
    return -2 * k * np.cos(inclination), k * (4 - 5 * sine**2), anomaly


def state_of(a, e, inclination, node, apse, anomaly, time=0.0):
    """The position and velocity at `time`, for elements in km and radians at time 0."""
    node, apse, anomaly = np.add([node, apse, anomaly], np.multiply(time, rates(a, e, inclination)))
    anomaly %= 2 * np.pi
    big_e = brentq(lambda x: x - e * np.sin(x) - anomaly, -1, 8, xtol=1e-15, rtol=1e-15)
    b, speed = a * np.sqrt(1 - e * e), np.sqrt(MU / a**3) / (1 - e * np.cos(big_e))
    position = a * (np.cos(big_e) - e), b * np.sin(big_e), 0
    velocity = -a * speed * np.sin(big_e), b * speed * np.cos(big_e), 0
    return Rotation.from_euler("ZXZ", [node, inclination, apse]).apply([position, velocity])


def elements_of(r, v):
    h, radius = np.cross(r, v), np.linalg.norm(r)
    a, node = 1 / (2 / radius - v @ v / MU), np.arctan2(h[0], -h[1])
    x = np.array([np.cos(node), np.sin(node), 0])
    latitude = np.arctan2(r @ np.cross(h, x) / np.linalg.norm(h), r @ x)
    cosine, sine = 1 - radius / a, r @ v / np.sqrt(MU * a)
    e, big_e = np.hypot(cosine, sine), np.arctan2(sine, cosine)
    true = np.arctan2(np.sqrt(1 - e * e) * np.sin(big_e), np.cos(big_e) - e)
    return a, e, np.arctan2(np.hypot(h[0], h[1]), h[2]), node, latitude - true, big_e - sine


def orbit_from(inputs, prefix):
    """The elements that the keywords of `rendezvous` give."""
    own = {k.removeprefix(prefix): v for k, v in inputs.items() if k.startswith(prefix)}
    a = own.get("semi_major_axis") or RADIUS + own["altitude"]
    names = "inclination", "raan", "argument_of_periapsis", "mean_anomaly"
    return a, own.get("eccentricity", 0), *np.radians([own.get(name, 0) for name in names])


def fly(plan, inputs):
    """Return the miss in km and km/s, and the periapsis and apoapsis altitudes between burns.

    The flight uses only the plan's times and Δv, and its first state if the start is free.
    """
    times, changes = plan.time.values + float(plan.wait_time), plan.delta_v.values
    initial, final = orbit_from(inputs, "initial_"), orbit_from(inputs, "final_")
    assert times[0] >= 0 and times[-1] <= inputs["flight_time"] and (np.diff(times) >= 0).all()
    if "initial_mean_anomaly" not in inputs:
        initial = *initial[:5], anomaly_towards(initial, times[0], plan.position.values[0])
    (r, v), apsides = state_of(*initial, times[0]), []
    for number, change in enumerate(changes):
        assert np.linalg.norm(r - plan.position.values[number]) < 0.05
        v = v + change
        if number + 1 < len(times):
            a, e, *angles = elements_of(r, v)
            apsides.append((a * (1 - e) - RADIUS, a * (1 + e) - RADIUS))
            r, v = state_of(a, e, *angles, times[number + 1] - times[number])
    if not plan.match_phase:
        final = *final[:5], anomaly_towards(final, times[-1], r)
    misses = np.linalg.norm(state_of(*final, times[-1]) - [r, v], axis=1)
    return misses, np.reshape(apsides, (-1, 2))


def anomaly_towards(elements, time, position):
    """The mean anomaly at time 0 of a craft on this orbit that is in this direction at `time`."""
    a, e, inclination, node, apse, _ = elements
    own = rates(a, e, inclination)
    axes = Rotation.from_euler("ZXZ", [node + own[0] * time, inclination, apse + own[1] * time])
    x, y, _ = axes.inv().apply(np.array(position))
    big_e = np.arctan2(np.sqrt(1 - e * e) * y, x + e * np.hypot(x, y))
    return big_e - e * np.sin(big_e) - own[2] * time
