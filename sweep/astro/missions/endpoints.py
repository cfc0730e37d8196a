"""The two ends of a mission: an orbit about each body, or none, as inputs and as operands."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dvsweep.kernels.chains.limits import ROUNDING, Limits
from dvsweep.kernels.escape.j2.cell import Drift
from dvsweep.kernels.escape.j2.model import DRIFT_SHELF
from dvsweep.kernels.escape.optimal.variants import order_for
from dvsweep.kernels.escape.types import Parking
from dvsweep.kernels.missions.optimal import End
from dvsweep.kernels.missions.single_burn import ALWAYS, NEVER, Gate
from dvsweep.kernels.optimizer.model_table import Order
from dvsweep.kernels.status import INVALID_INPUT

from ...errors import InputError
from ...inputs.chunk_inputs import Given
from ...inputs.declarations import FREE, Input, Names, choice, dated
from ...inputs.resolve import Draft
from ..bodies import BODIES, OBLATENESS, OTHER, WORLDS, body_in, equator_of
from ..frames import FRAME_WORDS, sincos
from ..maneuvers.escapes import most_allowed
from ..maneuvers.limits import limit_inputs, read_limits
from ..maneuvers.orbits import (
    AFFIXES,
    ANGLES,
    angle_inputs,
    orbit_inputs,
    quantities_of,
    read_orbit,
)
from ..time_scales import read_tdb
from .legs import read_worlds


class Side(NamedTuple):
    prefix: str
    body: str  # the input that names it
    sense: float


INITIAL, FINAL = Side("initial_", "origin", 1.0), Side("final_", "target", -1.0)
ENCOUNTERS = CAPTURE, FLYBY, RENDEZVOUS = "capture", "flyby", "rendezvous"
BODY_ROWS = np.array([list(BODIES).index(name) for name in (*WORLDS, "earth")])


def end_inputs(side: Side) -> tuple[Input, ...]:
    def own(spec: Input, **changes: Any) -> Input:
        aliases, fillers = spec.known_as.aliases, f"orbit leo {FRAME_WORDS}"
        names = Names(aliases, "", AFFIXES[side.prefix], hints_unmarked=True, fillers=fillers)
        return replace(spec, known_as=names, **changes)

    sizes = (own(spec, optional=True) for spec in orbit_inputs(side.prefix))
    angles = (own(spec, default=FREE, may_be_free=True) for spec in angle_inputs(side.prefix))
    return *sizes, *angles, *limit_inputs(side.prefix)


END_INPUTS = {side: end_inputs(side) for side in (INITIAL, FINAL)}
EPOCH = dated(
    "initial_epoch",
    "date at which the initial angles hold",
    note="they drift from then to the first burn; left out, nothing drifts",
    optional=True,
    known_as=Names("epoch", affixes="initial init start parking orbit", hints_unmarked=True),
)
ENCOUNTER = choice(
    "encounter",
    "what is done at the target",
    ENCOUNTERS,
    note="default: capture with a final orbit, else flyby, which costs nothing; rendezvous costs "
    "the whole excess speed",
    optional=True,
)


def has_orbit(given: Any, side: Side) -> bool:
    return any(name in given for name in quantities_of(side.prefix))


def imply_free_angles(draft: Draft) -> None:
    for side in (INITIAL, FINAL):
        names = [side.prefix + angle for angle in ANGLES] * has_orbit(draft.inputs, side)
        draft.implied.extend(name for name in names if name not in draft.inputs)


def read_encounter(given: Given) -> np.ndarray:
    if ENCOUNTER.name in given:
        return given[ENCOUNTER.name]
    return np.array(float(ENCOUNTERS.index(CAPTURE if has_orbit(given, FINAL) else FLYBY)))


def without_orbit(given: Given, side: Side, burns: Any) -> tuple[Gate, End]:
    specs = (*END_INPUTS[side], *EPOCH * (side is INITIAL))
    for name in (spec.name for spec in specs if spec.name in given or given.is_free(spec.name)):
        remedy = f"give its size too, as in {side.prefix}altitude=300"
        raise InputError(f"{name} is given, but the {side.prefix[:-1]} orbit is not; {remedy}")
    x, pole = (1.0, 0.0, 0.0), (0.0, 0.0, 1.0)
    nothing = Parking(1.0, 1.0, 0.0), Limits(1.0, 1.0, 0.0), (0.0, 0.0, 0.0)
    return Gate(burns, 0.0, 0.0, ALWAYS, pole), End(0.0, side.sense, *nothing, x, 1.0, 0.0)


def reach_of(given: Given, side: Side, parking: Parking, limits: Limits) -> np.ndarray:
    """The sine of the highest declination that a tangent burn at periapsis is sure to reach.

    It needs a plane that can be turned to the target, and a periapsis that can be too. Energy is
    gained fastest low down, so nothing beats that burn unless the limits allow a dive.
    """
    inclination, raan, omega = (side.prefix + angle for angle in ANGLES)
    drifts = side is INITIAL and EPOCH[0].name in given
    reach: Any = ALWAYS
    if raan in given and (inclination in given or drifts):
        reach = NEVER
    elif inclination in given:
        reach = abs(sincos(given[inclination])[0]) * (1 - ROUNDING)
    holds = abs(parking.periapsis / limits.min_radius - 1) < ROUNDING
    holds = holds & (limits.max_radius >= parking.periapsis)
    return np.where(holds & ((parking.e == 0) | (omega not in given)), reach, NEVER)


def read_end(given: Given, side: Side, is_used: Any, burns: Any) -> tuple[Gate, End]:
    """Where the orbit is not used, the end costs the excess speed times `burns`."""
    if not has_orbit(given, side):
        return without_orbit(given, side, burns)
    worlds, prefix = read_worlds(given, side.body), side.prefix
    body = body_in(BODY_ROWS[worlds])
    remedy = 'use encounter="rendezvous", or leave' if side is FINAL else "leave"
    message = f"the {side.body} has no known gravity to orbit; {remedy} out the {prefix[:-1]} orbit"
    with given.ignore_faults([spec.name for spec in END_INPUTS[side]], ~is_used):
        given.reject(worlds == OTHER, INVALID_INPUT, message)
        orbit = read_orbit(given, body, prefix)
        limits = read_limits(given, body, orbit.periapsis, given["impulses"] > 1, prefix)
    parking, (node, pole) = (
        Parking(body.mu, orbit.periapsis, orbit.eccentricity),
        equator_of(worlds),
    )
    if side is INITIAL and EPOCH[0].name in given:
        limits = limits._replace(max_time=np.minimum(limits.max_time, read_lead(given)))
    circular, e = (np.where(is_used, x, 0.0) for x in (body.mu / orbit.periapsis, parking.e))
    reach = np.where(is_used, reach_of(given, side, parking, limits), ALWAYS)
    gate = Gate(burns, 2 * circular, np.sqrt(circular * (1 + e)), reach, pole)
    names = [prefix + angle for angle in ANGLES]
    angles: Any = tuple(np.radians(given[name]) if name in given else np.nan for name in names)
    legs = range(1 if (reach == ALWAYS).all() else most_allowed(given["impulses"]))
    turns = {False, bool(np.any(e != 0)) and not all(name in given for name in names)}
    shelf = order_for(legs, limits.max_time, free=turns)
    end = End(1.0 * is_used, side.sense, parking, limits, angles, node, given["impulses"], shelf)
    return gate, end


def read_lead(given: Given) -> np.ndarray:
    return read_tdb(given, "departure") - read_tdb(given, EPOCH[0].name)


def read_drift(given: Given, parking: Parking) -> Drift:
    lead, oblateness = read_lead(given), OBLATENESS[read_worlds(given, INITIAL.body)]
    message = "$initial_epoch is after $departure, in TDB; make it earlier, as no burn precedes it"
    given.reject(lead < 0, INVALID_INPUT, message)
    message = "the J2 of the origin is not known, so no drift is; leave out initial_epoch"
    given.reject(np.isnan(oblateness), INVALID_INPUT, message)
    mu, periapsis, e = parking
    axis, p = periapsis / (1 - e), periapsis * (1 + e)
    rate = 1.5 * np.sqrt(mu / axis) / axis * oblateness / (p * p)
    return Drift(rate, lead, Order(DRIFT_SHELF, range(most_allowed(given["impulses"]))))
