"""Writing plans as Orbit Parameter and Orbit Ephemeris Messages,
in the keyword form of CCSDS 502.0.

The messages use nothing that differs between versions 2.0 and 3.0. Version 1.0 has no units, and
requires the spacecraft's parameters in an OPM.
"""

import datetime
import math
import os
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels import conics

from ..astro.bodies import BODIES
from ..astro.nbody.plans import is_corrected
from ..astro.rendezvous.plans import is_rendezvous
from ..astro.undated import MICROSECOND, add_seconds
from ..errors import InputError
from ..formats.paths import local_path
from ..storage.atomic_files import atomic_write
from .dated_plans import corrected_trajectory, lunar_trajectory, mission_trajectory
from .options import MessageOptions, read_options
from .rendezvous import rendezvous_trajectory
from .spk import write_spk
from .trajectory import (
    LEAD,
    SECOND,
    DatedBurn,
    DatedCoast,
    DatedState,
    Trajectory,
    TrajectoryPart,
    undated_trajectory,
)

SUFFIXES = (".opm", ".oem", ".bsp")
FRAME = "ICRF"
MASS, EXHAUST_SPEED = 1000.0, 3.0  # kg and km/s, for a plan that has no masses
NEAREST_PARABOLA = 1e-10  # in eccentricity, since a parabola has no semi-major axis to write
STEP = 0.03  # between an ephemeris's states, in radians of a circle at that height
DEGREE = 7  # of its interpolation


def export(
    plan: xr.Dataset,
    path: "str | os.PathLike[str]",
    epoch: Any = None,
    *,
    version: str | float | None = None,
    time_system: str | None = None,
    object_name: str | None = None,
) -> list[Path]:
    """Write a plan as a CCSDS OPM (.opm) with its manoeuvres, or as an OEM (.oem).

    A corrected plan may also be written as an SPK file (.bsp).

    `epoch` is the date of the first burn, for a plan that has no dates. A dated plan gets an OPM
    for each part, named like NAME-departure.opm. Returns the paths that were written.

    `version` is "1.0", "2.0" (the default) or "3.0". `time_system` is "TDB" (the default), "UTC",
    "TT" or "TAI". `object_name` names the spacecraft. GMAT needs version 1.0 and UTC.
    """
    check_suffix(path := local_path(path))
    options = read_options(version, time_system, object_name)
    if path.suffix.lower() == ".bsp":
        if version is not None or time_system is not None:
            raise InputError("an SPK file has no version, and is always in TDB; leave those out")
        if not (trajectory := read_trajectory(plan, epoch)).is_corrected:
            raise InputError(
                "only a corrected plan has one path for an SPK file; use "
                "dvsweep.correct(plan) or --correct"
            )
        write_spk(trajectory, path, options.object_name)
        return [path]
    texts = messages(plan, path.name, epoch, options)
    for name, text in texts.items():
        with atomic_write(path.with_name(name)) as temporary:
            temporary.write_text(text, "ascii")
    return [path.with_name(name) for name in texts]


def check_suffix(path: Path) -> None:
    """Raise unless a path ends in one of SUFFIXES."""
    if local_path(path).suffix.lower() not in SUFFIXES:
        raise InputError(
            f"cannot export to {path.name}; end the name in .opm or .oem, or in "
            ".bsp for a corrected plan"
        )


def read_trajectory(plan: Any, epoch: Any, with_coasts: bool = True) -> Trajectory:
    """Return a plan's trajectory. `epoch` dates the first burn of a plan that has no dates."""
    if not (isinstance(plan, xr.Dataset) and "delta_v" in plan and "burn" in plan.dims):
        raise InputError("only a plan can be exported; make one with dvsweep.<problem>.plan(...)")
    if "date" in plan and epoch is not None:
        raise InputError("this plan has dates of its own; leave out the epoch")
    if is_rendezvous(plan):
        return rendezvous_trajectory(plan, epoch, with_coasts)
    if "date" not in plan:
        return undated_trajectory(plan, epoch)
    if is_corrected(plan):
        return corrected_trajectory(plan)
    return lunar_trajectory(plan) if "coast" in plan.dims else mission_trajectory(plan)


def messages(plan: xr.Dataset, name: str, epoch: Any, options: MessageOptions) -> dict[str, str]:
    """Map the name of each file to write to its text."""
    path = Path(name)
    trajectory = read_trajectory(plan, epoch, is_oem := path.suffix.lower() == ".oem")
    if is_oem:
        return {name: join_lines(oem(trajectory, options), options)}
    return {
        f"{path.stem}-{part.name}{path.suffix}" if part.name else name: join_lines(
            opm(trajectory, part, options), options
        )
        for part in trajectory.parts
    }


def join_lines(lines: Iterable[str], options: MessageOptions) -> str:
    """Return the text of a message, without units if its version does not allow them."""
    text = "\n".join(lines) + "\n"
    return re.sub(r" \[\S+\]\n", "\n", text) if options.version == "1.0" else text


def comment(text: str) -> list[str]:
    """Return text as COMMENT lines."""
    return [f"COMMENT {line}" for line in textwrap.wrap(text, 90)]


def number(value: float) -> str:
    """Format a number with the 16 digits that the standard allows."""
    return f"{value:.15e}"


def entry(key: str, value: Any, unit: str = "") -> str:
    """Return one line of KEY = value, with any unit."""
    return f"{key} = {number(value)} [{unit}]" if unit else f"{key} = {value}"


def header(kind: str, trajectory: Trajectory, options: MessageOptions) -> Iterator[str]:
    """Yield the lines of a message's header."""
    version, now = sys.modules["dvsweep"].__version__, datetime.datetime.now(datetime.UTC)
    is_finite = any(burn.powered for part in trajectory.parts for burn in part.burns)
    kind_of_burns = "Finite" if is_finite else "Impulsive"
    yield entry(f"CCSDS_{kind}_VERS", options.version)
    motion = "integrated" if trajectory.is_corrected else trajectory.motion
    yield from comment(
        f"{kind_of_burns} burns and {motion} motion, by dvsweep {version}. {trajectory.remark}"
    )
    yield entry("CREATION_DATE", f"{now:%Y-%m-%dT%H:%M:%S}")
    yield entry("ORIGINATOR", "DVSWEEP")


def metadata(body: tuple[str, float], options: MessageOptions) -> Iterator[str]:
    """Yield the lines that name the object, its central body, the frame and the time scale."""
    yield from comment(f"GM = {body[1]!r} km**3/s**2")
    yield from (entry("OBJECT_NAME", options.object_name), entry("OBJECT_ID", "UNKNOWN"))
    yield from (entry("CENTER_NAME", body[0]), entry("REF_FRAME", FRAME))
    yield entry("TIME_SYSTEM", options.time_system)


def opm(trajectory: Trajectory, part: TrajectoryPart, options: MessageOptions) -> Iterator[str]:
    """Yield the lines of the OPM for one part of a trajectory."""
    burns = [burn for burn in part.burns if np.linalg.norm(burn.change) > 1e-12]
    state, body = part.start, trajectory.body(part.start.center)
    if burns:
        state = part.lead or state.at(add_seconds(state.date, -LEAD))
    yield from (*header("OPM", trajectory, options), "", *metadata(body, options), "")
    yield from comment(
        f"The state {LEAD:g} s before the first manoeuvre." if burns else "There is no burn."
    )
    yield entry("EPOCH", options.date_text(state.date))
    yield from (entry(axis, x, "km") for axis, x in zip("XYZ", state.position, strict=True))
    yield from (entry(f"{a}_DOT", v, "km/s") for a, v in zip("XYZ", state.velocity, strict=True))
    yield from ("", *keplerian_elements(state, body[1]))
    if burns or part.mass or options.version == "1.0":
        yield from ("", *spacecraft_parameters(part.mass, options))
    yield from manoeuvres(burns, options)


def keplerian_elements(state: DatedState, mu: float) -> Iterator[str]:
    """Yield an OPM's block of elements, which is the only place where it can give the GM."""
    p, e, *angles, anomaly = conics.state_to_elements(mu, state.position, state.velocity)
    # The axis is found from the eccentricity as it is written, so that the two give p exactly.
    e = float(number(1 + NEAREST_PARABOLA if abs(e - 1) < NEAREST_PARABOLA else e))
    yield entry("SEMI_MAJOR_AXIS", p / ((1 - e) * (1 + e)), "km")
    yield entry("ECCENTRICITY", number(e))
    keys = "INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "TRUE_ANOMALY"
    for key, angle in zip(keys, [*angles, math.remainder(anomaly, math.tau)], strict=True):
        yield entry(key, math.degrees(angle), "deg")
    yield entry("GM", mu, "km**3/s**2")


def spacecraft_parameters(mass: float | None, options: MessageOptions) -> Iterator[str]:
    """Yield an OPM's mass, and the areas and coefficients that version 1.0 requires."""
    if mass is None:
        yield from comment(
            f"Masses are placeholders, for an exhaust speed of {EXHAUST_SPEED:g} km/s."
        )
    yield entry("MASS", MASS if mass is None else mass, "kg")
    if options.version == "1.0":
        keys = "SOLAR_RAD_AREA", "SOLAR_RAD_COEFF", "DRAG_AREA", "DRAG_COEFF"
        yield from (entry(key, 0.0) for key in keys)


def manoeuvres(burns: list[DatedBurn], options: MessageOptions) -> Iterator[str]:
    """Yield an OPM's block for each burn."""
    mass = MASS
    for burn in burns:
        lost = mass * math.expm1(-np.linalg.norm(burn.change) / EXHAUST_SPEED)
        mass = max(mass + lost, 1e-9)
        lost = burn.masses[1] - burn.masses[0] if burn.masses else lost
        frame, change = FRAME, burn.change
        if burn.follows_velocity:  # the first axis of TNW is along the velocity
            middle = burn.powered[len(burn.powered) // 2].velocity
            frame, change = "TNW", np.array([change @ middle / np.linalg.norm(middle), 0.0, 0.0])
        yield from ("", entry("MAN_EPOCH_IGNITION", options.date_text(burn.before.date)))
        yield entry("MAN_DURATION", (burn.after.date - burn.before.date) / SECOND, "s")
        yield from (entry("MAN_DELTA_MASS", lost, "kg"), entry("MAN_REF_FRAME", frame))
        yield from (entry(f"MAN_DV_{n}", x, "km/s") for n, x in enumerate(change, 1))


def oem(trajectory: Trajectory, options: MessageOptions) -> Iterator[str]:
    """Yield the lines of an OEM, with a segment for each coast and for each finite burn."""
    yield from header("OEM", trajectory, options)
    segments = [list(coast.integrated) or states_along(coast) for coast in trajectory.coasts]
    burns = (burn for part in trajectory.parts for burn in part.burns)
    if powered := [list(burn.powered) for burn in burns if burn.after.date > burn.before.date]:
        segments = sorted(segments + powered, key=lambda states: states[0].date)
    for states in segments:
        yield from ("", "META_START", *metadata(trajectory.body(states[0].center), options))
        yield entry("START_TIME", options.date_text(states[0].date))
        yield entry("STOP_TIME", options.date_text(states[-1].date))
        yield entry("INTERPOLATION", "LAGRANGE")
        yield from (entry("INTERPOLATION_DEGREE", min(DEGREE, len(states) - 1)), "META_STOP", "")
        for state in states:
            numbers = map(number, (*state.position, *state.velocity))
            yield " ".join([options.date_text(state.date), *numbers])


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
