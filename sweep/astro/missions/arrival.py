"""The geometry on the arrival date: entry speed, ranges, the Sun's angles and the season.

Positions are geometric, with no correction for the travel time of light.
"""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...engine.derived import Derivation, Stage, Values
from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    ANGLE,
    LENGTH,
    NOT_NEGATIVE,
    SPEED,
    Output,
    added_input,
)
from ...inputs.values.choices import codes_of
from ..bodies import NAMES, OTHER, POLES, TABLE, body_rows
from ..ephemeris.select import earth_states
from .legs import LEG_INPUTS, read_body_rows, read_dates

J2000, CENTURY = 946_728_000.0, 36_525 * DAY  # in seconds since 1970
# The IAU's rates of the poles' right ascension and declination, in degrees a century. They move an
# equinox by over 0.01° a century only for these planets.
POLE_RATES = {
    "mercury": (-0.0328, -0.0049),
    "earth": (-0.641, -0.557),
    "mars": (-0.1061, -0.0609),
    "jupiter": (-0.006499, 0.002413),
    "saturn": (-0.036, -0.004),
}
RATES = np.array([POLE_RATES.get(name, (0.0, 0.0)) for name in (*NAMES, "")])
TARGET = next(spec for spec in LEG_INPUTS if spec.name == "target")


def as_vectors(*components: Any) -> np.ndarray:
    """Return three components as one array of vectors, whose last axis has length 3."""
    return np.stack(np.broadcast_arrays(*components), axis=-1)


def direction(right_ascension: np.ndarray, declination: np.ndarray) -> np.ndarray:
    """Return the unit vectors at these angles, which are in degrees."""
    a, d = np.radians(right_ascension), np.radians(declination)
    return as_vectors(np.cos(d) * np.cos(a), np.cos(d) * np.sin(a), np.sin(d))


def length(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(np.vecdot(vectors, vectors))


def angle_between(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the angle between vectors, in degrees."""
    return np.degrees(np.arctan2(length(np.cross(a, b)), np.vecdot(a, b)))


class ArrivalGeometry:
    """The outputs for one chunk. Each method that is named after an output computes it."""

    def __init__(self, given: ChunkInputs, leg: Any, values: Values) -> None:
        self.given, self.leg, self.values = given, leg, values
        self.rows, self.date = read_body_rows(given, "target"), read_dates(given)[1]
        self.target = as_vectors(*leg.target.position)

    @functools.cached_property
    def earth(self) -> np.ndarray:
        return as_vectors(*earth_states(self.given, self.date)[:3])

    def entry_speed(self) -> np.ndarray:
        is_known = self.rows != OTHER
        mu, radius = (TABLE[np.where(is_known, self.rows, 0), n] for n in (0, 1))
        escape_squared = np.where(
            is_known, 2 * mu / (radius + self.given["entry_altitude"]), np.nan
        )
        return np.sqrt(self.values["arrival_vinf"] ** 2 + escape_squared)

    def earth_range(self) -> np.ndarray:
        return length(self.target - self.earth)

    def sun_range(self) -> np.ndarray:
        return length(self.target)

    def solar_elongation(self) -> np.ndarray:
        angle = angle_between(-self.earth, self.target - self.earth)
        return np.where(self.rows == NAMES.index("earth"), np.nan, angle)

    def approach_sun_angle(self) -> np.ndarray:
        angles = self.values["arrival_right_ascension"], self.values["arrival_declination"]
        return angle_between(direction(*angles), -self.target)

    def solar_longitude(self) -> np.ndarray:
        """Return the Sun's angle from the northern spring equinox, in the target's orbit plane."""
        centuries = (self.date - J2000) / CENTURY
        # Earth's pole leaves ICRF's along the x axis. POLES has another angle there, for its node.
        start = np.where(self.rows == NAMES.index("earth"), 0.0, POLES[self.rows, 0])
        pole = direction(
            start + RATES[self.rows, 0] * centuries,
            POLES[self.rows, 1] + RATES[self.rows, 1] * centuries,
        )
        normal = np.cross(self.target, as_vectors(*self.leg.target.velocity))
        equinox = np.cross(pole, normal := normal / length(normal)[..., None])
        sine, cosine = (
            np.vecdot(axis, -self.target) for axis in (np.cross(normal, equinox), equinox)
        )
        return np.where(self.rows == OTHER, np.nan, np.degrees(np.arctan2(sine, cosine)) % 360)


def target_rows(inputs: Mapping[str, Any]) -> np.ndarray:
    """Return the rows of BODIES, or OTHER, for a run's targets."""
    return (
        body_rows(codes_of(TARGET, inputs["target"].values))
        if "target" in inputs
        else np.array(OTHER)
    )


def lacks_planet(inputs: Mapping[str, Any]) -> str:
    has_one = (target_rows(inputs) != OTHER).any()
    return "" if has_one else "it needs a target whose size and pole are known, such as a planet"


def lacks_other_body(inputs: Mapping[str, Any]) -> str:
    is_earth = (target_rows(inputs) == NAMES.index("earth")).all()
    return "it needs a target other than Earth" if is_earth else ""


def geometry(
    name: str, kind: Any, long_name: str, note: str, lacks: Callable[..., str] | None = None
) -> Output:
    """Declare an output that is NaN in the cells to which it does not apply."""
    traits: dict[str, Any] = {"column_may_stay_label": True, "all_yields_to_label": True}
    return Output(name, kind, long_name, note=note, lacks=lacks, may_be_nan=True, **traits)


OUTPUTS = (
    geometry("entry_speed", SPEED, "entry speed", "inertial, at entry_altitude", lacks_planet),
    geometry("earth_range", LENGTH, "distance from Earth", "of the target on arrival"),
    geometry("sun_range", LENGTH, "distance from the Sun", "of the target on arrival"),
    geometry(
        "solar_elongation",
        ANGLE,
        "solar elongation",
        "the angle at Earth between the Sun and the target on arrival",
        lacks_other_body,
    ),
    geometry(
        "approach_sun_angle",
        ANGLE,
        "Sun angle of the approach",
        "between the arrival excess velocity and the direction from the target to the Sun",
    ),
    geometry("solar_longitude", ANGLE, "solar longitude Ls", "the target's season", lacks_planet),
)
NEEDS = {
    "entry_speed": ("arrival_vinf",),
    "approach_sun_angle": ("arrival_right_ascension", "arrival_declination"),
}
ENTRY_ALTITUDE = added_input(
    "entry_altitude", LENGTH, "altitude of entry_speed", NOT_NEGATIVE, ("entry_speed",), default=125
)


def prepare_geometry(given: ChunkInputs, operands: Mapping[str, Any]) -> Derivation | None:
    names = [output.name for output in OUTPUTS if output.name in given.wanted]

    def compute(values: Values, _: np.ndarray) -> Values:
        found = ArrivalGeometry(given, operands["leg"], values)
        return {name: getattr(found, name)() for name in names}

    needs = tuple(need for name in names for need in NEEDS.get(name, ()))
    return Derivation(needs, compute) if names else None


ARRIVAL_GEOMETRY = Stage([ENTRY_ALTITUDE], OUTPUTS, prepare_geometry)
