"""The two ends of a mission: the inputs for the orbit at each, and the kernels' operands."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dvsweep.kernels.chains.limits import ROUNDING, Limits
from dvsweep.kernels.escape.j2.cell import DriftInputs
from dvsweep.kernels.escape.j2.model import DRIFT_MODELS
from dvsweep.kernels.escape.optimal.variants import required_models
from dvsweep.kernels.escape.types import ParkingOrbit
from dvsweep.kernels.missions.optimal import EndpointOrbit
from dvsweep.kernels.missions.single_burn import ALWAYS, NEVER, PeriapsisBurn
from dvsweep.kernels.numerics.vectors import X
from dvsweep.kernels.optimizer.model_table import RequiredModels
from dvsweep.kernels.status import INVALID_INPUT

from ...errors import InputError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import FREE, Input, TableHints, choice, date_inputs
from ...inputs.resolve import PendingInputs
from ..bodies import NAMES, OBLATENESS, OTHER, PLANETS, STABLE, bodies_at, equator_of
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
from .legs import read_body_rows


class MissionEnd(NamedTuple):
    """The departure or the arrival end of a mission."""

    prefix: str
    body: str  # the input that names the body, or else the body's own name
    sense: float
    impulses: str = "impulses"  # the input that limits its burns


INITIAL, FINAL = MissionEnd("initial_", "origin", 1.0), MissionEnd("final_", "target", -1.0)
ENCOUNTERS = CAPTURE, FLYBY, RENDEZVOUS = "capture", "flyby", "rendezvous"
NO_ORBIT = EndpointOrbit(
    0.0, -1.0, ParkingOrbit(1.0, 1.0, 0.0), Limits(1.0, 1.0, 0.0), (0.0, 0.0, 0.0), X, 1.0, 0.0
)
EARTH_ROW = NAMES.index("earth")
# A column with one of these words may describe an orbit, and ignoring it would change the mission.
HEIGHT = "altitude alt height"
PERIAPSIS = "periapsis periapse peri perigee pericenter pericentre periareion periares perijove"
APOAPSIS = "apoapsis apoapse apo apogee apocenter apocentre apoareion apoares apojove"
TELLTALES = {
    "radius": "radius",
    "altitude": HEIGHT,
    "periapsis_radius": f"{PERIAPSIS} radius rp",
    "periapsis_altitude": f"{PERIAPSIS} {HEIGHT} hp",
    "apoapsis_radius": f"{APOAPSIS} radius",
    "apoapsis_altitude": f"{APOAPSIS} {HEIGHT}",
    "semi_major_axis": "sma semi",
    "period": "period",
    "eccentricity": "eccentricity ecc",
    "inclination": "inclination inc incl",
}
VAGUE = {"altitude": "orbit", "periapsis_radius": "q"}
CLUES = {
    INITIAL: "initial earth parking leo gto departure launch origin",
    FINAL: "final capture arrival insertion science target destination moi "
    + " ".join(name for name in PLANETS if name != "earth"),
}


def end_inputs(side: MissionEnd) -> tuple[Input, ...]:
    """Declare the orbit and the limits at one end."""

    def own(spec: Input, **changes: Any) -> Input:
        aliases, fillers = spec.table_hints.aliases, f"orbit leo {FRAME_WORDS}"
        names = TableHints(
            aliases,
            affixes=AFFIXES[side.prefix] + " capture" * (side is FINAL),
            fillers=fillers,
            hints_unmarked=True,
            telltales=TELLTALES.get(spec.name.removeprefix(side.prefix), ""),
            clues=CLUES[side],
            vague=VAGUE.get(spec.name.removeprefix(side.prefix), ""),
            determines=spec.table_hints.determines,
        )
        return replace(spec, table_hints=names, **changes)

    sizes = (own(spec, optional=True) for spec in orbit_inputs(side.prefix))
    angles = (own(spec, default=FREE, may_be_free=True) for spec in angle_inputs(side.prefix))
    return *sizes, *angles, *limit_inputs(side.prefix)


END_INPUTS = {side: end_inputs(side) for side in (INITIAL, FINAL)}
STABLE_NOTE = "default: stable, which is 150,000 km at Earth and 15,000 km at the Moon"
# The same inputs for the problems whose highest radius is by default the stable one.
STABLE_END_INPUTS = {
    side: [replace(s, note=STABLE_NOTE) if s.name.endswith("max_radius") else s for s in specs]
    for side, specs in END_INPUTS.items()
}
EPOCH = date_inputs(
    "initial_epoch",
    "date at which the initial angles hold",
    note="the angles drift from this date to the first burn; if it is left out, nothing drifts",
    optional=True,
    table_hints=TableHints(
        "epoch", affixes="initial init start parking orbit", hints_unmarked=True
    ),
)
ENCOUNTER = choice(
    "encounter",
    "what is done at the target",
    ENCOUNTERS,
    note=(
        "the default is capture if a final orbit is given, and otherwise flyby, which costs "
        "nothing; rendezvous costs the whole excess speed"
    ),
    optional=True,
)


def has_orbit(given: Any, side: MissionEnd) -> bool:
    """Return whether any input gives the size or shape of the orbit at this end."""
    return any(name in given for name in quantities_of(side.prefix))


def require_orbit(given: ChunkInputs, side: MissionEnd) -> None:
    """Raise unless the orbit at this end is given."""
    if not has_orbit(given, side):
        other = ", or a launcher" * (side.prefix == INITIAL.prefix and "launcher" in given.declared)
        raise InputError(
            f"the {side.prefix[:-1]} orbit, about {bodies_at(rows_at(given, side)).name}, is "
            f"missing; give its size, as in {side.prefix}altitude=200{other}"
        )


def rows_at(given: ChunkInputs, side: MissionEnd) -> np.ndarray:
    """Return the rows of BODIES for the body at one end."""
    is_fixed = side.body in NAMES
    return np.array(NAMES.index(side.body)) if is_fixed else read_body_rows(given, side.body)


def drifts(given: ChunkInputs, side: MissionEnd) -> bool:
    """Return whether the orbit at this end has an epoch, from which it drifts."""
    return side.prefix == INITIAL.prefix and EPOCH[0].name in given


def imply_free_angles(pending: PendingInputs) -> None:
    """Mark as free each angle that is left out of an orbit that is given."""
    for side in (INITIAL, FINAL):
        names = [side.prefix + angle for angle in ANGLES] * has_orbit(pending.inputs, side)
        pending.implied.extend(name for name in names if name not in pending.inputs)


def read_encounter(given: ChunkInputs) -> np.ndarray:
    """Return the index into ENCOUNTERS of what is done at the target."""
    if ENCOUNTER.name in given:
        return given[ENCOUNTER.name]
    return np.array(float(ENCOUNTERS.index(CAPTURE if has_orbit(given, FINAL) else FLYBY)))


def read_is_capture(given: ChunkInputs) -> np.ndarray:
    """Return whether each cell ends in the final orbit."""
    return read_encounter(given) == ENCOUNTERS.index(CAPTURE)


def without_orbit(
    given: ChunkInputs, side: MissionEnd, burns: Any
) -> tuple[PeriapsisBurn, EndpointOrbit]:
    """Return the operands for an end that has no orbit, or raise if it has angles or limits."""
    specs = (*END_INPUTS[side], *EPOCH * (side is INITIAL))
    for name in (spec.name for spec in specs if spec.name in given or given.is_free(spec.name)):
        remedy = f"give its size too, as in {side.prefix}altitude=300"
        raise InputError(f"{name} is given, but the {side.prefix[:-1]} orbit is not; {remedy}")
    return PeriapsisBurn(burns, 0.0, 0.0, ALWAYS, (0.0, 0.0, 1.0)), NO_ORBIT._replace(
        sense=side.sense
    )


def read_max_sin_declination(
    given: ChunkInputs, side: MissionEnd, parking: ParkingOrbit, limits: Limits
) -> np.ndarray:
    """Return the sine of the highest declination for which one burn at periapsis is surely optimal.

    That needs a plane and a periapsis that can both be turned to suit the target. Energy is gained
    most cheaply low down, so no plan beats that burn unless the limits allow a dive.
    """
    inclination, raan, omega = (side.prefix + angle for angle in ANGLES)
    max_sin_declination: Any = ALWAYS
    if raan in given and (inclination in given or drifts(given, side)):
        max_sin_declination = NEVER
    elif inclination in given:
        max_sin_declination = abs(sincos(given[inclination])[0]) * (1 - ROUNDING)
    holds = abs(parking.periapsis / limits.min_radius - 1) < ROUNDING
    holds = holds & (limits.max_radius >= parking.periapsis)
    return np.where(holds & ((parking.e == 0) | (omega not in given)), max_sin_declination, NEVER)


def read_orbit_and_limits(
    given: ChunkInputs, side: MissionEnd, is_used: Any
) -> tuple[ParkingOrbit, Limits]:
    """Return the orbit and the limits at one end. They are checked only where they are used."""
    rows, prefix, impulses = rows_at(given, side), side.prefix, given[side.impulses]
    body = bodies_at(known := np.where(rows == OTHER, EARTH_ROW, rows))  # OTHER is rejected below
    remedy = (
        'use encounter="rendezvous", or leave'
        if side is FINAL and ENCOUNTER.name in given.declared
        else "leave"
    )
    message = (
        f"the {side.body} has no known gravity, so it cannot be orbited; {remedy} out the "
        f"{prefix[:-1]} orbit"
    )
    specs = END_INPUTS[INITIAL if side.sense > 0 else FINAL]
    with given.ignore_faults([spec.name for spec in specs], ~is_used):
        given.reject(rows == OTHER, INVALID_INPUT, message)
        orbit = read_orbit(given, body, prefix)
        if given.declared[f"{prefix}max_radius"].note == STABLE_NOTE:
            highest = np.maximum(STABLE[known], orbit.periapsis)
            body = replace(body, sphere_of_influence=highest)  # which is the default limit
        limits = read_limits(given, body, orbit.periapsis, impulses > 1, prefix)
    if drifts(given, side):
        limits = limits._replace(max_time=np.minimum(limits.max_time, read_lead(given)))
    return ParkingOrbit(body.mu, orbit.periapsis, orbit.eccentricity), limits


def read_end(
    given: ChunkInputs, side: MissionEnd, is_used: Any, burns: Any
) -> tuple[PeriapsisBurn, EndpointOrbit]:
    """Return the operands for one end of a mission.

    In cells where the orbit is not used, the end costs `burns` times the excess speed.
    """
    if not has_orbit(given, side):
        return without_orbit(given, side, burns)
    rows, prefix, impulses = rows_at(given, side), side.prefix, given[side.impulses]
    parking, limits = read_orbit_and_limits(given, side, is_used)
    node, pole = equator_of(rows)
    circular, e = (np.where(is_used, x, 0.0) for x in (parking.mu / parking.periapsis, parking.e))
    max_sin_declination = np.where(
        is_used, read_max_sin_declination(given, side, parking, limits), ALWAYS
    )
    burn = PeriapsisBurn(
        burns, 2 * circular, np.sqrt(circular * (1 + e)), max_sin_declination, pole
    )
    names = [prefix + angle for angle in ANGLES]
    angles: Any = tuple(np.radians(given[name]) if name in given else np.nan for name in names)
    coast_counts = range(1 if (max_sin_declination == ALWAYS).all() else most_allowed(impulses))
    turns = {False, bool(np.any(e != 0)) and not all(name in given for name in names)}
    model_table = required_models(coast_counts, limits.max_time, free=turns)
    end = EndpointOrbit(
        1.0 * is_used, side.sense, parking, limits, angles, node, impulses, model_table
    )
    return burn, end


def read_lead(given: ChunkInputs) -> np.ndarray:
    """Return the time from `initial_epoch` to the departure, in seconds."""
    return read_tdb(given, "departure") - read_tdb(given, EPOCH[0].name)


def read_drift(
    given: ChunkInputs, parking: ParkingOrbit, side: MissionEnd = INITIAL
) -> DriftInputs:
    """Return the J2 drift of the initial orbit, whose rate is k = 1.5 n J2 (R/p)²."""
    lead, oblateness = read_lead(given), OBLATENESS[rows_at(given, side)]
    message = (
        "$initial_epoch is after $departure, in TDB; make it earlier, because no burn can come "
        "before the epoch"
    )
    given.reject(lead < 0, INVALID_INPUT, message)
    message = (
        "the J2 of the origin is not known, so its orbit's drift cannot be computed; leave out "
        "initial_epoch"
    )
    given.reject(np.isnan(oblateness), INVALID_INPUT, message)
    mu, periapsis, e = parking
    axis, p = periapsis / (1 - e), periapsis * (1 + e)
    rate = 1.5 * np.sqrt(mu / axis) / axis * oblateness / (p * p)
    return DriftInputs(
        rate, lead, RequiredModels(DRIFT_MODELS, range(most_allowed(given["impulses"])))
    )
