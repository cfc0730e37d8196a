"""Random cases of escape, and random points from which to descend."""

import numpy as np

from dvsweep.kernels.chains.coasts import DOWN, TILT, UP
from dvsweep.kernels.chains.limits import UNLIMITED_U_MIN
from dvsweep.kernels.escape.optimal import model
from dvsweep.kernels.escape.tangent import multi_burn_model
from dvsweep.kernels.optimizer.workspace import SLOTS


def random_cases(count: int, seed: int, circles: float = 0.12) -> np.ndarray:
    """Return random rows of `ScaledEscape`, with extra weight on the hard ones."""
    random = np.random.default_rng(seed)

    def some(share: float) -> np.ndarray:
        return random.random(count) < share

    def spread(low: float, high: float) -> np.ndarray:
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    e = np.select(
        [some(circles), some(0.06), some(0.04)],
        [0, spread(1e-3, 0.1), 1 - spread(0.015, 0.1)],
        random.uniform(0, 0.9, count),
    )
    vinf = np.where(some(0.08), spread(2e-3, 6), spread(0.02, 2))
    latitude = np.where(
        some(0.12), spread(1e-4, 0.2) * some(0.7), random.uniform(0, np.pi / 2, count)
    )
    # A turn of the plane about the apses is cheap, so optima change fast for targets near them.
    is_axial, off, side = some(0.15) & (e > 0), spread(0.005, 0.4), random.uniform(0, np.pi, count)
    latitude = np.where(is_axial, off * np.sin(side), latitude)
    axial = np.pi * some(0.85) + off * np.cos(side)
    longitude = np.where(is_axial, axial, random.uniform(0, 2 * np.pi, count)) * (e > 0)
    apoapsis = (1 + e) / (1 - e)
    highest = apoapsis * (1 + np.where(some(0.1), spread(1e-3, 3000), spread(0.02, 150)))
    highest = np.where(some(0.03) & (e > 0.05), apoapsis ** random.uniform(0.3, 1, count), highest)
    lowest = np.where(
        some(0.3), 1, np.where(some(0.08), spread(0.02, 1), random.uniform(0.25, 1, count))
    )
    lowest = np.where(
        some(0.02), np.minimum(apoapsis, highest) ** random.uniform(0, 0.7, count), lowest
    )
    periods = np.where(some(0.6), ((1 + highest) / 2) ** 1.5, (1 - e) ** -1.5 * spread(1, 10))
    max_time = np.where(some(0.45), 2 * np.pi * periods * spread(0.04, 1.6), np.inf)
    u_min = np.where(some(0.1) & (max_time < np.inf), UNLIMITED_U_MIN, 1 / highest)
    aim = (
        np.cos(latitude) * np.cos(longitude),
        np.cos(latitude) * np.sin(longitude),
        np.sin(latitude),
    )
    return np.column_stack([e, vinf, *aim, 1 / lowest, u_min, u_min, max_time])


def random_starts(
    coast_count: int, flown: bool, random: np.random.Generator, count: int
) -> np.ndarray:
    """Return random points of the escape model. As in most optima, early coasts tend to climb."""
    starts = np.zeros((count, SLOTS))
    used = starts[:, model.DEPARTURE : model.FIRST_COAST + 4 * coast_count]
    used[:] = random.uniform(-np.pi, np.pi, used.shape)
    starts[:, model.WAY] = random.integers(-1, 2, count)
    starts[:, model.SIDE] = random.choice([-1, 1], count)
    for coast in range(coast_count):
        starts[:, model.OPEN + coast] = flown & (random.random(count) < 0.6)
        first = model.FIRST_COAST + 4 * coast
        starts[:, first + TILT] *= random.random(count) ** (1 if coast else 3)
        climbs = random.random(count) < 0.5
        starts[climbs, first + UP] = random.choice([-1, 1], climbs.sum()) * random.uniform(
            1.2, 1.55, climbs.sum()
        )
        starts[:, first + DOWN] *= random.random(count) ** (0 if coast else 2)
    return starts


def random_tangent_starts(
    coast_count: int, braking: bool, random: np.random.Generator, count: int
) -> np.ndarray:
    """Return random points of the tangent model.

    If any burn brakes, it is usually the last but one.
    """
    starts = np.zeros((count, SLOTS))
    used = starts[:, model.DEPARTURE : model.FIRST_COAST + 2 * coast_count - 1]
    used[:] = random.uniform(-np.pi, np.pi, used.shape)
    starts[:, model.SIDE] = random.choice([-1, 1], count)
    for coast in range(coast_count if braking else 0):
        starts[:, multi_burn_model.BRAKES + coast] = random.random(count) < (
            0.8 if coast == coast_count - 1 else 0.25
        )
    return starts
