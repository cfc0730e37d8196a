"""The inputs that give the hyperbolic excess velocity, and its rotation into the orbit's frame."""

import numpy as np

from dvsweep.kernels.escape.types import ExcessVelocity, OrbitOrientation
from dvsweep.kernels.status import OUT_OF_PLANE

from ...errors import InputError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    ANGLE,
    ENERGY,
    NOT_NEGATIVE,
    SIGNED_ANGLE,
    SPEED,
    Input,
    TableHints,
    between,
    choice,
)
from ..frames import FRAME_WORDS, rotate_components, sincos
from .orbits import ANGLES

COMPONENTS = ("vinf_x", "vinf_y", "vinf_z")
PLANE_TOLERANCE = 1e-3  # degrees; a vector printed to four decimals is off by about 1e-4

LAUNCH_WORDS = f"launch departure dep outgoing asymptote {FRAME_WORDS}"
SPEED_NAMES = "v_inf v_infinity vhp excess_speed excess_velocity hyperbolic_excess_speed "
SPEED_NAMES += "hyperbolic_excess_velocity vinf_mag"


def asymptote_hints(aliases: str, hints: str = "", *, determines: dict[str, float]) -> TableHints:
    """Return the table hints for one of the asymptote's inputs."""
    return TableHints(
        aliases,
        hints,
        fillers=LAUNCH_WORDS,
        unless=("direction=capture", "launch|dep|outgoing|c3l"),
        determines=determines,
    )


def component_input(axis: str, note: str = "") -> Input:
    """Declare the input for one Cartesian component of the excess velocity."""
    thirds = dict.fromkeys(("speed", "right_ascension", "declination"), 1 / 3)
    name, words = f"vinf_{axis}", f"excess velocity along {axis}"
    return Input(
        name,
        SPEED,
        words,
        default=0,
        note=note,
        table_hints=asymptote_hints("", determines=thirds),
    )


ASYMPTOTE = (
    Input(
        "vinf",
        SPEED,
        "hyperbolic excess speed",
        NOT_NEGATIVE,
        table_hints=asymptote_hints(SPEED_NAMES, determines={"speed": 1}),
    ),
    Input(
        "c3",
        ENERGY,
        "characteristic energy C3",
        NOT_NEGATIVE,
        note="instead of vinf",
        table_hints=asymptote_hints("c3_energy c3l characteristic_energy", determines={"speed": 1}),
    ),
    Input(
        "right_ascension",
        ANGLE,
        "right ascension of the asymptote",
        default=0,
        table_hints=asymptote_hints(
            "rla ra rha outgoing_rha α_inf vinf_ra",
            "alpha α rap incoming_rha",
            determines={"right_ascension": 1},
        ),
    ),
    Input(
        "declination",
        SIGNED_ANGLE,
        "declination of the asymptote",
        between(-90, 90),
        0,
        table_hints=asymptote_hints(
            "dla dec decl dha outgoing_dha δ_inf vinf_dec",
            "delta δ dap incoming_dha",
            determines={"declination": 1},
        ),
    ),
    component_input("x", note="instead of the four above"),
    component_input("y"),
    component_input("z"),
    choice("direction", "direction of travel", ("escape", "capture"), "escape"),
)


def is_vector(given: ChunkInputs) -> bool:
    """Return whether the excess velocity is given by its components."""
    return any(name in given for name in COMPONENTS)


def read_direction(given: ChunkInputs) -> tuple[np.ndarray, ...]:
    """Return the excess speed and its unit vector,
    in the frame from which the orbit's angles count.
    """
    return read_vector(given) if is_vector(given) else read_angles(given)


def read_orientation(given: ChunkInputs) -> OrbitOrientation:
    """Return the orbit's angles in radians (NaN if free),
    and the target's direction in their frame.

    A zero excess velocity is given the cheapest direction, as in `read_excess_velocity`.
    """
    vinf, *s = read_direction(given)
    if is_vector(given):
        x, y = rotate_components(
            2 * given["direction"] - 1, np.array(0.0), -given["argument_of_periapsis"]
        )
        y, z = rotate_components(y, np.array(0.0), -given["inclination"])
        away = *rotate_components(x, y, -given["raan"]), z
        s = [np.where(vinf == 0, a, b) for a, b in zip(away, s, strict=True)]
    angles = (np.nan if given.is_free(name) else np.radians(given[name]) for name in ANGLES)
    return OrbitOrientation(*s, *angles)


def read_excess_velocity(given: ChunkInputs) -> ExcessVelocity:
    """Return the excess velocity in the parking orbit's perifocal frame. A capture negates x.

    A free angle counts as 0.
    """
    vinf, x, y, z = read_direction(given)
    if "raan" in given:
        x, y = rotate_components(x, y, given["raan"])
    if "inclination" in given:
        y, z = rotate_components(y, z, given["inclination"])
    if "argument_of_periapsis" in given:
        x, y = rotate_components(x, y, given["argument_of_periapsis"])
    sense = 1 - 2 * given["direction"]
    x = x * sense if "direction" in given else x
    if is_vector(given):  # a zero vector has no direction: take the cheapest, away from periapsis
        x = np.where(vinf == 0, -1.0, x)
    return ExcessVelocity(vinf, x, y, z, sense)


def read_planar_excess_velocity(given: ChunkInputs) -> ExcessVelocity:
    """Return the excess velocity, rejecting the cells in which it is out of the orbit's plane."""
    target = read_excess_velocity(given)
    names = ("right_ascension", "declination", *COMPONENTS, "inclination", "raan")
    involved = ", ".join(f"${name}" for name in names if name in given)
    given.reject(
        np.abs(target.z) > np.radians(PLANE_TOLERANCE),
        OUT_OF_PLANE,
        f"with {involved} the target is more than {PLANE_TOLERANCE} degrees off the orbit's "
        "plane, where tangent burns cannot reach it; use the problem `escape`",
    )
    length = np.sqrt(1 - target.z**2)
    return ExcessVelocity(
        target.vinf, target.x / length, target.y / length, np.array(0.0), target.sense
    )


def read_vector(given: ChunkInputs) -> tuple[np.ndarray, ...]:
    """Return the excess speed and its unit vector, from its components."""
    component = next(name for name in COMPONENTS if name in given)
    for name in ("vinf", "c3", "right_ascension", "declination"):
        given.one_of(name, component)
    x, y, z = (given[name] for name in COMPONENTS)
    vinf = np.sqrt(x * x + y * y + z * z)
    length = np.where(vinf == 0, 1.0, vinf)
    return vinf, x / length, y / length, z / length


def read_angles(given: ChunkInputs) -> tuple[np.ndarray, ...]:
    """Return the excess speed and its unit vector, from its size,
    right ascension and declination.
    """
    size = given.one_of("vinf", "c3")
    if size is None:
        raise InputError("the target is missing; give vinf or c3, or vinf_x, vinf_y and vinf_z")
    vinf = given["vinf"] if size == "vinf" else np.sqrt(given["c3"])
    y, x = sincos(given["right_ascension"])
    if "declination" not in given:
        return vinf, x, y, np.array(0.0)
    z, level = sincos(given["declination"])
    return vinf, x * level, y * level, z
