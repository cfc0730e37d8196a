"""Recognising the satellites of planets, for which a leg about the Sun is the wrong model."""

from typing import NamedTuple

import numpy as np

from dvsweep.kernels.status import INVALID_INPUT

from ...errors import warn
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.resolve import PendingInputs
from ...inputs.values.choices import number_in
from ..bodies import BODIES, DEFAULT_ORIGIN, PLANETS
from .spk import Ephemeris

NO_SYSTEM = 0
LAGRANGE_POINTS = range(391, 396)  # of the Sun and the Earth, though numbered like Earth's moons
LUNAR_ADVICE = "between Earth and the Moon, use the problem lunar_transfer or lunar_return"


class Membership(NamedTuple):
    """The planetary system that a body is in, and whether it is a satellite there."""

    system: np.ndarray  # 1 for Mercury's to 9 for Pluto's, or NO_SYSTEM
    is_satellite: np.ndarray


NO_MEMBERSHIP = Membership(np.array(NO_SYSTEM), np.array(False))


def membership_by_number(numbers: np.ndarray) -> Membership:
    """Return what NAIF's numbering says of these bodies.

    For Jupiter, 5 is the system, 599 the planet, and 501 to 598 and 50000 to 59999 its moons.
    """
    is_short = (numbers > 100) & (numbers < 1000) & ~np.isin(numbers, LAGRANGE_POINTS)
    is_long = (numbers >= 10_000) & (numbers < 100_000)
    kinds = [(numbers >= 1) & (numbers <= 9), is_short, is_long]
    system = np.select(kinds, [numbers, numbers // 100, numbers // 10_000], NO_SYSTEM)
    return Membership(system, is_long | (is_short & (numbers % 100 != 99)))


def membership_of(
    files: Ephemeris, numbers: list[int], which: np.ndarray, seconds: np.ndarray, states: np.ndarray
) -> Membership:
    """Return the membership of the bodies `numbers[which]`, whose heliocentric states are given.

    A body whose number says nothing, such as a spacecraft, is a satellite on the dates when it is
    bound to a planet from which its file measures it.
    """
    systems, are_satellites = membership_by_number(np.array(numbers))
    system, is_satellite = systems[which], are_satellites[which]
    for place in np.flatnonzero(systems == NO_SYSTEM):
        centers = files.chain(numbers[place]) - {numbers[place]}
        for own, planet in enumerate((BODIES[name] for name in PLANETS[:9]), 1):
            for center in centers & {own, 100 * own + 99}:
                relative = states - files.states([center], 0 * which, seconds)
                radius, speed = (np.linalg.norm(v, axis=0) for v in (relative[:3], relative[3:]))
                is_bound = (speed**2 * radius < 2 * planet.mu) & (which == place)
                is_bound &= radius < planet.sphere_of_influence
                system, is_satellite = np.where(is_bound, own, system), is_satellite | is_bound
    return Membership(system, is_satellite)


def reject_legs_within_a_system(given: ChunkInputs, origin: Membership, target: Membership) -> None:
    """Reject the legs between a planet and its own satellite, or between two of its satellites."""
    is_local = (origin.system == target.system) & (origin.is_satellite | target.is_satellite)
    for system in np.unique(np.where(is_local, origin.system, NO_SYSTEM)) if is_local.any() else ():
        planet = PLANETS[system - 1]
        message = (
            f"$origin and $target are both in the system of {planet.title()}, but this problem "
            f'flies about the Sun; use orbit_transfer or lambert, with body="{planet}"'
        ) + f", or {LUNAR_ADVICE}" * (planet == "earth")
        given.reject(is_local & (origin.system == system), INVALID_INPUT, message)


def given_numbers(pending: PendingInputs, end: str) -> np.ndarray:
    """Return the NAIF numbers of the bodies that `origin` or `target` gives, by name or number."""
    default = [] if any(name.startswith(end) for name in pending.inputs) else [DEFAULT_ORIGIN]
    words = np.unique(pending.inputs[end].values) if end in pending.inputs else default
    numbers = (BODIES[w].naif_numbers[0] if w in PLANETS else number_in(w) for w in map(str, words))
    return np.array([number or 0 for number in numbers], np.int64)


def warn_of_moons(pending: PendingInputs) -> None:
    """Warn if a leg joins a moon to a body outside its planet's system."""
    numbers = {end: given_numbers(pending, end) for end in ("origin", "target")}
    for end, other in (("origin", "target"), ("target", "origin")):
        systems, are_moons = membership_by_number(numbers[end])
        others = set(membership_by_number(numbers[other]).system)
        moons = zip(numbers[end][are_moons], systems[are_moons], strict=True)
        for number, system in [moon for moon in moons if others != {moon[1]}][:1]:
            planet = PLANETS[system - 1]
            warn(
                f"{end} = {number} is a moon of {planet.title()}, whose gravity this leg leaves "
                f'out; to include it, give {end}="{planet}"'
            )
