"""A plan as other tools need it: dated burns and coasts, each about a named body,
in km and km/s.
"""

import itertools
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dvsweep.kernels import conics
from dvsweep.kernels.nbody.bodies import MODEL

from ..astro.bodies import BODIES
from ..astro.maneuvers.orbits import ANGLES
from ..astro.maneuvers.plans import outer_seconds
from ..astro.undated import add_seconds, center_of, read_epoch

SECOND = np.timedelta64(1, "s")
LEAD = 60.0  # seconds from an OPM's state to its first burn: Orekit skips a burn at the very epoch
GIVEN_AXES = "The axes are those that the orbit's angles were given in, taken here to be ICRF."
OWN_AXES = (
    "The axes are the plan's own: x along the periapsis of the parking or initial orbit, and z "
    "along its normal. Any other orbit or direction was given in them. They are called ICRF "
    "here, as if that orbit lay in the equator."
)


class DatedState(NamedTuple):
    """A position and velocity relative to a body, on a date."""

    center: str
    date: np.datetime64  # in TDB
    position: np.ndarray
    velocity: np.ndarray

    def at(self, date: np.datetime64) -> "DatedState":
        """Return the state on another date, by two-body motion."""
        time, mu = (date - self.date) / SECOND, BODIES[self.center].mu
        position, velocity, _ = conics.propagate(mu, self.position, self.velocity, time)
        return DatedState(self.center, date, np.array(position), np.array(velocity))


class DatedBurn(NamedTuple):
    """The state just before a burn, and its change of velocity."""

    before: DatedState
    change: np.ndarray
    masses: tuple[float, ...] = ()  # before and after it, if the plan has them
    powered: tuple[DatedState, ...] = ()  # for a finite burn, the states from ignition to cut-off
    follows_velocity: bool = False  # whether its thrust turns with the velocity

    @property
    def after(self) -> DatedState:
        if self.powered:
            return self.powered[-1]
        return self.before._replace(velocity=self.before.velocity + self.change)


class DatedCoast(NamedTuple):
    """A stretch of unpowered motion between two dates."""

    known: DatedState  # any state on it
    start: np.datetime64
    stop: np.datetime64
    integrated: tuple[DatedState, ...] = ()  # its states, unless it is two-body motion


class TrajectoryPart(NamedTuple):
    """The burns about one body, and the state before them."""

    name: str  # the part of a dated plan; else empty
    start: DatedState
    burns: list[DatedBurn]
    mass: float | None = None  # in that state, if the plan has masses
    lead: DatedState | None = None  # the state LEAD seconds earlier, unless that is two-body motion


class Trajectory(NamedTuple):
    """All the burns and coasts of a plan."""

    parts: list[TrajectoryPart]
    coasts: list[DatedCoast]
    remark: str  # on its axes, or on its model
    is_corrected: bool = False  # whether it is all integrated, among the bodies of that force model
    motion: str = "two-body"  # how it moves between the burns, if it is not corrected

    def body(self, center: str) -> tuple[str, float]:
        """Return a central body's name in a message, and its GM."""
        if not self.is_corrected:
            return center.upper(), BODIES[center].mu
        number, mu = MODEL[center]
        return center.upper() + " BARYCENTER" * (4 <= number <= 9), mu


def undated_trajectory(plan: xr.Dataset, epoch: Any) -> Trajectory:
    """Return the trajectory of a plan that has no dates, whose first burn is at `epoch`."""
    centers = [center_of(plan, "exported")] * plan.sizes["burn"]
    first = read_epoch(epoch)
    burns = burns_of(plan, centers, [add_seconds(first, time) for time in plan["time"].values])
    coasts = [
        outer_coast(burns[0].before, -1),
        *coasts_between(burns),
        outer_coast(burns[-1].after, 1),
    ]
    is_placed = any(prefix + angle in plan for angle in ANGLES for prefix in ("", "initial_"))
    return Trajectory(
        [TrajectoryPart("", burns[0].before, burns, next(iter(burns[0].masses), None))],
        coasts,
        GIVEN_AXES if is_placed else OWN_AXES,
    )


def burns_of(plan: xr.Dataset, centers: Any, dates: Any) -> list[DatedBurn]:
    """Return a plan's burns, with these central bodies and dates."""
    vectors = (plan[name].transpose("burn", "axis").values for name in ("position", "velocity"))
    states = (DatedState(*each) for each in zip(centers, dates, *vectors, strict=True))
    changes = plan["delta_v"].transpose("burn", "axis").values
    burns = [DatedBurn(*each) for each in zip(states, changes, strict=True)]
    if "mass_before" in plan:
        masses = zip(plan["mass_before"].values, plan["mass_after"].values, strict=True)
        burns = [burn._replace(masses=pair) for burn, pair in zip(burns, masses, strict=True)]
    if "powered_position" in plan:
        burns = [with_powered_arc(burn, plan.isel(burn=n)) for n, burn in enumerate(burns)]
    return burns


def with_powered_arc(burn: DatedBurn, event: xr.Dataset) -> DatedBurn:
    """Return a burn with the states that its event in a finite burn's plan gives."""
    times = np.linspace(0, float(event["duration"]), event.sizes["sample"])
    vectors = (event[f"powered_{name}"].values for name in ("position", "velocity"))
    powered = tuple(
        DatedState(burn.before.center, add_seconds(burn.before.date, time), *state)
        for time, *state in zip(times, *vectors, strict=True)
    )
    is_fixed = "steering" in event.coords and event["steering"].item() == "fixed"
    return burn._replace(powered=powered, follows_velocity=not is_fixed)


def coasts_between(burns: list[DatedBurn]) -> list[DatedCoast]:
    """Return the coast between each burn and the next."""
    pairs = itertools.pairwise(burns)
    return [
        DatedCoast(a.after, a.after.date, b.before.date)
        for a, b in pairs
        if b.before.date > a.after.date
    ]


def outer_coast(state: DatedState, sense: int) -> DatedCoast:
    """Return the coast before the first burn (`sense` -1) or after the last (1).

    It lasts for one revolution, or as far as the sphere of influence.
    """
    time = outer_seconds(
        BODIES[state.center].mu, state.center, state.position, sense * state.velocity
    )
    other = add_seconds(state.date, sense * time)
    return DatedCoast(state, min(state.date, other), max(state.date, other))
