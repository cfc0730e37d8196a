"""The inputs that give two orbits as dated mean elements, and their kernel's operands."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.rendezvous.cell import SatelliteOrbit
from dvsweep.kernels.status import INVALID_INPUT, MISSING_INPUT

from ...errors import InputError, warn
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import COUNT, ChunkInputs
from ...inputs.declarations import ANGLE, Input, TableHints, between, date_inputs
from ..bodies import BODY, OBLATENESS, OTHER, CentralBody, read_body
from ..maneuvers.orbits import (
    AFFIXES,
    angle_inputs,
    find_sources,
    orbit_inputs,
    read_orbit,
    with_more_hints,
)
from ..time_scales import read_tdb

PREFIXES = "initial_", "final_"
MOST_ECCENTRIC = 0.2
STALE_DAYS = 60
STALE_YEARS = 2  # of flight
OBLATE_BODY = replace(BODY[0], note="only the eight planets have a known J2", unitless="")


def mean_element_inputs(prefix: str) -> Iterator[Input]:
    """Declare one orbit's size, shape and angles, the craft's place on it, and their date."""
    words, affixes = prefix.replace("_", " "), AFFIXES[prefix]
    inclination, *others = (with_more_hints(spec, "") for spec in angle_inputs(prefix))
    yield from (*orbit_inputs(prefix), replace(inclination, rule=between(0, 180)), *others)
    yield Input(
        f"{prefix}mean_anomaly",
        ANGLE,
        f"{words}mean anomaly",
        note="at the epoch",
        optional=True,
        table_hints=TableHints("mean_anomaly ma m", affixes=affixes, telltales="anomaly phase"),
    )
    yield from date_inputs(
        f"{prefix}epoch",
        f"epoch of the {words}elements",
        note="default: departure",
        optional=True,
        table_hints=TableHints(
            "epoch", affixes=affixes.replace("departure", "").replace("arrival", "")
        ),
    )


MEAN_ELEMENTS = tuple(spec for prefix in PREFIXES for spec in mean_element_inputs(prefix))


def read_oblate_body(given: ChunkInputs) -> tuple[CentralBody, np.ndarray]:
    """Return the central body and its rows in BODIES, rejecting one whose J2 is not known."""
    rows = np.where(given["body"] >= 0, given["body"], OTHER).astype(int)
    message = "the J2 of $body is not known; name one of the eight planets, or use orbit_transfer"
    given.reject(np.isnan(OBLATENESS[rows]), INVALID_INPUT, message)
    return read_body(given), rows


def read_age(given: ChunkInputs, prefix: str) -> np.ndarray:
    """Return the seconds from an orbit's epoch to the departure, and warn if that is months."""
    if (epoch := f"{prefix}epoch") not in given:
        return np.array(0.0)
    if "departure" not in given:
        raise InputError(f"{epoch} is given, but departure is not; give the date to start from")
    age = read_tdb(given, "departure") - read_tdb(given, epoch)
    given.caution(
        abs(age) > STALE_DAYS * DAY,
        f"in {COUNT}, an orbit's elements are dated over {STALE_DAYS} days from the departure. "
        "Drag is left out, so that satellite will not be where they put it; use elements that are "
        "nearer the departure, or take the result as an example only",
    )
    given.caution(
        given["flight_time"] > STALE_YEARS * 365.25 * DAY,
        f"in {COUNT}, the flight may last over {STALE_YEARS} years. Drag is left out, so a real "
        "satellite will be far from where its elements put it by then",
    )
    return age


def explain_unread_sets(given: ChunkInputs, prefix: str) -> None:
    """Give the cells of a satellite with no elements a message about it, and not about them."""
    if (end := "origin" if prefix == PREFIXES[0] else "target") in given:
        is_unread = np.isnan(given[f"{prefix}epoch"])
        with given.ignore_faults(
            [name for name in given.arrays if name.startswith(prefix)], is_unread
        ):
            pass  # only the faults of those inputs' own values are meant
        message = f"${end} has no element set that can be read; mend the file, or leave it out"
        given.reject(is_unread, MISSING_INPUT, message)


def warn_of_missing_angles(inputs: Mapping[str, Any]) -> None:
    """Warn of an angle that is 0 only because it was left out, when the other orbit has it."""
    for own, other, end in ((*PREFIXES, "target"), (*PREFIXES[::-1], "origin")):
        tilt = inputs.get(f"{other}inclination")
        needed = ["inclination", *["raan"] * (end in inputs)]
        lacking = [own + angle for angle in needed if own + angle not in inputs]
        if lacking and tilt is not None and (tilt.values > 1).any():
            warn(f"{' and '.join(lacking)} is left out, so it is 0; give it, if that is not meant")


def read_mean_elements(given: ChunkInputs, body: CentralBody, prefix: str) -> SatelliteOrbit:
    """Return the initial or the final orbit, rejecting one that is too eccentric for the search."""
    explain_unread_sets(given, prefix)
    orbit, sources = read_orbit(given, body, prefix), find_sources(given, prefix)
    shown = " and ".join(f"${name}" for name in sources.values())
    given.reject(
        orbit.eccentricity > MOST_ECCENTRIC,
        INVALID_INPUT,
        f"the orbit with {shown} is too eccentric, as rendezvous handles an eccentricity of at "
        f"most {MOST_ECCENTRIC:g}; use orbit_transfer, which leaves out J2 and the phase",
    )
    message = f"the orbit with {shown} leaves the sphere of influence; make it smaller"
    given.reject(orbit.apoapsis > body.sphere_of_influence, INVALID_INPUT, message)
    angles = (given[prefix + name] for name in ("inclination", "raan", "argument_of_periapsis"))
    anomaly = given.arrays.get(f"{prefix}mean_anomaly", np.array(np.nan))
    radians = (np.radians(np.fmod(x, 360)) for x in (*angles, anomaly))
    fields: Any = orbit.semi_latus_rectum, orbit.eccentricity, *radians, read_age(given, prefix)
    return SatelliteOrbit(*fields)
