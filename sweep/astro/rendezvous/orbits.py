"""The inputs that give two orbits as dated mean elements, and their kernel's operands."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dvsweep.kernels.rendezvous.cell import SatelliteOrbit
from dvsweep.kernels.status import INVALID_INPUT

from ...errors import InputError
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
OBLATE_BODY = replace(BODY[0], note="one of the eight planets, since its J2 is needed", unitless="")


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
    return age


def read_mean_elements(given: ChunkInputs, body: CentralBody, prefix: str) -> SatelliteOrbit:
    """Return the initial or the final orbit, rejecting one that is too eccentric for the search."""
    orbit, sources = read_orbit(given, body, prefix), find_sources(given, prefix)
    shown = " and ".join(f"${name}" for name in sources.values())
    given.reject(
        orbit.eccentricity > MOST_ECCENTRIC,
        INVALID_INPUT,
        f"the orbit with {shown} is too eccentric, as rendezvous handles an eccentricity of at "
        f"most {MOST_ECCENTRIC:g}; use orbit_transfer, which leaves out J2 and the phase",
    )
    angles = (given[prefix + name] for name in ("inclination", "raan", "argument_of_periapsis"))
    anomaly = given.arrays.get(f"{prefix}mean_anomaly", np.array(np.nan))
    radians = (np.radians(np.fmod(x, 360)) for x in (*angles, anomaly))
    fields: Any = orbit.semi_latus_rectum, orbit.eccentricity, *radians, read_age(given, prefix)
    return SatelliteOrbit(*fields)
