"""States of a small body on a fixed conic about the Sun, from elements in the J2000 ecliptic."""

import math
from typing import Any

import numpy as np

from dvsweep.kernels.cruise.kepler import KeplerOrbit, state_on_conic
from dvsweep.kernels.status import INVALID_INPUT

from ...engine.jobs.array_kernel import ArrayKernel
from ...errors import InputError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    ANGLE,
    FINITE,
    LENGTH,
    NOT_NEGATIVE,
    NUMBER,
    POSITIVE,
    Input,
    Kind,
    Rule,
    TableHints,
    date_inputs,
)
from ..bodies import BODIES, SUN_MU
from ..frames import rotate_components
from ..maneuvers.orbits import ANGLES
from ..time_scales import read_tdb

OBLIQUITY = 84381.448 / 3600  # degrees: JPL's, for the elements of small bodies
STATES_ON_CONIC = ArrayKernel("the orbits of small bodies", state_on_conic)


def element_options(
    end: str, name: str, aliases: str, note: str, determines: dict[str, float]
) -> dict[str, Any]:
    """Return the options that the declarations of all elements share."""
    hints = TableHints(
        f"{name} {aliases}",
        affixes=end,
        never_capital="Q" * (name == "periapsis_radius"),  # which is the apoapsis
        determines={end: 0.01} | {f"{end}_{key}": share for key, share in determines.items()},
        # The origin has a default, so without a phase such titles may describe a parking orbit.
        needs_one_of=("origin_mean_anomaly", "origin_periapsis_date") * (end == "origin"),
    )
    return {
        "note": note.format(end),
        "table_hints": hints,
        "optional": True,
        "column_may_stay_label": True,
    }


def element_inputs(end: str) -> tuple[Input, ...]:
    """Declare the orbital elements that can replace the input `end`,
    which is `origin` or `target`.
    """

    def element(
        name: str,
        aliases: str,
        kind: Kind,
        rule: Rule = FINITE,
        note: str = "",
        **determines: float,
    ) -> Input:
        words = name.replace("_", " ").replace("semi ", "semi-").replace("raan", "ascending node")
        return Input(
            f"{end}_{name}",
            kind,
            f"{end}'s {words}",
            rule,
            **element_options(end, name, aliases, note, determines),
        )

    epoch = element_options(end, "epoch", "", "of {}_mean_anomaly", {"phase": 0.5})
    passage = element_options(
        end, "periapsis_date", "tp", "instead of {}_mean_anomaly", {"phase": 1}
    )
    return (
        element("semi_major_axis", "a sma", LENGTH, note="negative for a hyperbola", size=1),
        element("periapsis_radius", "q", LENGTH, POSITIVE, "instead of {}_semi_major_axis", size=1),
        element("eccentricity", "e ecc", NUMBER, NOT_NEGATIVE),
        element("inclination", "i inc", ANGLE, note="these three in the J2000 ecliptic"),
        element("raan", "om node", ANGLE),
        element("argument_of_periapsis", "w aop", ANGLE),
        element("mean_anomaly", "ma", ANGLE, phase=0.5),
        *date_inputs(f"{end}_epoch", f"{end}'s epoch", **epoch),
        *date_inputs(f"{end}_periapsis_date", f"{end}'s date of periapsis", **passage),
    )


ELEMENTS = {end: element_inputs(end) for end in ("origin", "target")}


def is_small_body(given: ChunkInputs, end: str) -> bool:
    """Return whether `origin` or `target` is given by its elements."""
    elements = [spec.name for spec in ELEMENTS[end] if spec.name in given]
    if elements:
        given.one_of(end, elements[0])
    return bool(elements)


def read_periapsis(given: ChunkInputs, end: str) -> np.ndarray:
    """Return a small body's periapsis radius, from that input or from its semi-major axis."""
    axis, radius, e = (
        f"{end}_{n}" for n in ("semi_major_axis", "periapsis_radius", "eccentricity")
    )
    if (size := given.one_of(axis, radius)) is None:
        raise InputError(
            f"the {end}'s orbit has no size; give {axis} or {radius} (in a table, a or q, since a "
            "capital Q is the apoapsis)"
        )
    periapsis = given[radius] if size == radius else given[axis] * (1 - given[e])
    remedy = f"{axis} is negative for a hyperbola, and a parabola needs {radius}"
    given.reject(
        periapsis <= 0, INVALID_INPUT, f"${size} and ${e} do not describe any conic; {remedy}"
    )
    # Some comets do dive into the Sun, but none so deep as one whose au were taken for km.
    message = f'${size} puts the {end} deep inside the Sun; write the unit, as in "1.5 au"'
    given.reject(periapsis < BODIES["sun"].radius / 100, INVALID_INPUT, message)
    return periapsis


def read_periapsis_date(given: ChunkInputs, end: str, rate: np.ndarray) -> np.ndarray:
    """Return the date of periapsis in seconds of TDB since 1970. `rate` is sqrt(mu/q³)."""
    anomaly, epoch, date = (f"{end}_{n}" for n in ("mean_anomaly", "epoch", "periapsis_date"))
    given.one_of(epoch, date)
    if (phase := given.one_of(anomaly, date)) is None:
        raise InputError(
            f"the {end}'s position on its orbit is missing; give {anomaly} and {epoch}, or {date}"
        )
    if phase == date:
        return read_tdb(given, date)
    e, degrees = given[f"{end}_eccentricity"], given[anomaly]
    given.reject(e == 1, INVALID_INPUT, f"a parabola has no {anomaly}; give {date}")
    # The nearest passage, as one a long period away would lose its digits.
    degrees = np.where(e < 1, degrees - 360 * np.round(degrees / 360), degrees)
    return read_tdb(given, epoch) - np.radians(degrees) / (rate * abs(1 - e) * np.sqrt(abs(1 - e)))


def perifocal_to_icrf(
    given: ChunkInputs, end: str, x: np.ndarray, y: np.ndarray
) -> tuple[Any, ...]:
    """Rotate a vector in a small body's orbital plane, with x along periapsis, to ICRF axes."""
    inclination, raan, omega = (-given[f"{end}_{angle}"] for angle in ANGLES)
    x, y = rotate_components(x, y, omega)
    y, z = rotate_components(y, np.array(0.0), inclination)
    x, y = rotate_components(x, y, raan)
    return x, *rotate_components(y, z, np.array(-OBLIQUITY))


def read_conic(given: ChunkInputs, end: str) -> tuple[KeplerOrbit, np.ndarray]:
    """Return a small body's orbit in ICRF axes, and its date of periapsis."""
    q, e, zero = read_periapsis(given, end), given[f"{end}_eccentricity"], np.array(0.0)
    rate, alpha = np.sqrt(SUN_MU / q) / q, np.maximum(1 - e, 0)
    axes = (
        perifocal_to_icrf(given, end, q, zero),
        perifocal_to_icrf(given, end, zero, q * np.sqrt(1 + e)),
    )
    conic = KeplerOrbit(e, rate, alpha * np.sqrt(alpha) / math.tau, *axes)
    return conic, read_periapsis_date(given, end, rate)


def states_on_conic(given: ChunkInputs, end: str, seconds: np.ndarray) -> tuple[Any, ...]:
    """Return a small body's position and velocity, as six arrays in km and km/s and ICRF axes."""
    conic, passage = read_conic(given, end)
    places = STATES_ON_CONIC(conic=conic, date=seconds, passage=passage)
    return tuple(places[name] for name in ("x", "y", "z", "vx", "vy", "vz"))
