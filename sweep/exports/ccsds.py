"""Writing plans as Orbit Parameter and Orbit Ephemeris Messages,
in the keyword form of CCSDS 502.0.

The messages declare version 2.0, which more tools read, and use nothing that differs in 3.0.
"""

import datetime
import math
import os
import sys
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..astro.bodies import BODIES
from ..errors import InputError
from ..formats.paths import local_path
from ..storage.atomic_files import atomic_write
from .trajectory import (
    MICROSECOND,
    SECOND,
    DatedCoast,
    DatedState,
    Trajectory,
    TrajectoryPart,
    read_trajectory,
)

SUFFIXES = (".opm", ".oem")
FRAME = "ICRF"
MASS, EXHAUST_SPEED = 1000.0, 3.0  # kg and km/s, since a manoeuvre must have a mass to lose
STEP = 0.03  # between an ephemeris's states, in radians of a circle at that height
DEGREE = 7  # of its interpolation


def export(plan: xr.Dataset, path: "str | os.PathLike[str]", epoch: Any = None) -> list[Path]:
    """Write a plan as a CCSDS OPM (.opm) with its manoeuvres, or as an OEM (.oem).

    `epoch` is the date of the first burn, for a plan that has no dates. A mission gets an OPM for
    each end, named like NAME-departure.opm. Returns the paths that were written.
    """
    check_suffix(path := local_path(path))
    texts = messages(plan, path.name, epoch)
    for name, text in texts.items():
        with atomic_write(path.with_name(name)) as temporary:
            temporary.write_text(text, "ascii")
    return [path.with_name(name) for name in texts]


def check_suffix(path: Path) -> None:
    """Raise unless a path ends in .opm or .oem."""
    if local_path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot export to {path.name}; end the name in {' or '.join(SUFFIXES)}")


def messages(plan: xr.Dataset, name: str, epoch: Any) -> dict[str, str]:
    """Map the name of each file to write to its text."""
    trajectory, path = read_trajectory(plan, epoch), Path(name)
    if path.suffix.lower() == ".oem":
        return {name: join_lines(oem(trajectory))}
    names = (
        f"{path.stem}-{part.name}{path.suffix}" if part.name else name for part in trajectory.parts
    )
    return dict(
        zip(names, (join_lines(opm(trajectory, part)) for part in trajectory.parts), strict=True)
    )


def join_lines(lines: Iterable[str]) -> str:
    return "\n".join(lines) + "\n"


def comment(text: str) -> list[str]:
    """Return text as COMMENT lines."""
    return [f"COMMENT {line}" for line in textwrap.wrap(text, 90)]


def number(value: float) -> str:
    """Format a number with the 16 digits that the standard allows."""
    return f"{value:.15e}"


def entry(key: str, value: Any, unit: str = "") -> str:
    """Return one line of KEY = value, with any unit."""
    return f"{key} = {number(value)} [{unit}]" if unit else f"{key} = {value}"


def header(kind: str, trajectory: Trajectory) -> Iterator[str]:
    """Yield the lines of a message's header."""
    version, now = sys.modules["dvsweep"].__version__, datetime.datetime.now(datetime.UTC)
    yield entry(f"CCSDS_{kind}_VERS", "2.0")
    yield from comment(
        f"Impulsive burns and two-body motion, by dvsweep {version}. {trajectory.remark}"
    )
    yield entry("CREATION_DATE", f"{now:%Y-%m-%dT%H:%M:%S}")
    yield entry("ORIGINATOR", "DVSWEEP")


def metadata(center: str) -> Iterator[str]:
    """Yield the lines that name the object, its central body, the frame and the time scale."""
    yield from comment(f"GM = {BODIES[center].mu!r} km**3/s**2")
    yield from (entry("OBJECT_NAME", "UNKNOWN"), entry("OBJECT_ID", "UNKNOWN"))
    yield from (entry("CENTER_NAME", center.upper()), entry("REF_FRAME", FRAME))
    yield entry("TIME_SYSTEM", "TDB")


def opm(trajectory: Trajectory, part: TrajectoryPart) -> Iterator[str]:
    """Yield the lines of the OPM for one part of a trajectory."""
    burns = [burn for burn in part.burns if np.linalg.norm(burn.change) > 1e-12]
    yield from (*header("OPM", trajectory), "", *metadata(part.start.center), "")
    yield from comment(
        "The state just before the first manoeuvre." if burns else "There is no burn."
    )
    yield entry("EPOCH", part.start.date)
    yield from (entry(axis, x, "km") for axis, x in zip("XYZ", part.start.position, strict=True))
    yield from (
        entry(f"{a}_DOT", v, "km/s") for a, v in zip("XYZ", part.start.velocity, strict=True)
    )
    if burns:
        yield ""
        yield from comment(
            f"Masses are placeholders, for an exhaust speed of {EXHAUST_SPEED:g} km/s."
        )
        yield entry("MASS", mass := MASS, "kg")
    for burn in burns:
        lost = mass * math.expm1(-np.linalg.norm(burn.change) / EXHAUST_SPEED)
        mass = max(mass + lost, 1e-9)
        yield from (
            "",
            entry("MAN_EPOCH_IGNITION", burn.before.date),
            entry("MAN_DURATION", 0.0, "s"),
        )
        yield from (entry("MAN_DELTA_MASS", lost, "kg"), entry("MAN_REF_FRAME", FRAME))
        yield from (entry(f"MAN_DV_{n}", x, "km/s") for n, x in enumerate(burn.change, 1))


def oem(trajectory: Trajectory) -> Iterator[str]:
    """Yield the lines of an OEM, with a segment for each coast."""
    yield from header("OEM", trajectory)
    for coast in trajectory.coasts:
        states = states_along(coast)
        yield from ("", "META_START", *metadata(coast.known.center))
        yield from (entry("START_TIME", coast.start), entry("STOP_TIME", coast.stop))
        yield entry("INTERPOLATION", "LAGRANGE")
        yield from (entry("INTERPOLATION_DEGREE", min(DEGREE, len(states) - 1)), "META_STOP", "")
        for state in states:
            yield " ".join([str(state.date), *map(number, (*state.position, *state.velocity))])


def states_along(coast: DatedCoast) -> list[DatedState]:
    """Return states along a coast for interpolation, closest together where it turns fastest."""
    mu, span = BODIES[coast.known.center].mu, (coast.stop - coast.start) / SECOND
    times = [0.0]
    while times[-1] < span:
        state = coast.known.at(coast.start + MICROSECOND * round(times[-1] * 1e6))
        radius = np.linalg.norm(state.position)
        speed = max(np.linalg.norm(state.velocity), math.sqrt(mu / radius))
        times.append(times[-1] + min(STEP * radius / speed, span / DEGREE))
    # Evenly in the count of those steps, so that the last is no sliver.
    places = np.linspace(0, np.interp(span, times, range(len(times))), len(times))
    ticks = np.rint(np.interp(places[1:-1], range(len(times)), times) * 1e6).astype(int)
    dates = np.unique([coast.start, *(coast.start + MICROSECOND * ticks), coast.stop])
    return [coast.known.at(date) for date in dates]
