"""A launcher's mass against C3: the bundled curves, users' own, and the output `launch_mass`.

The bundled curves are NASA Launch Services Program's, taken from public copies of its figures.
"""

import csv
import functools
import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dvsweep.kernels.status import INFEASIBLE, INVALID_INPUT

from ...engine.derived import Derivation, Stage, Values
from ...errors import InputError, warn
from ...formats.paths import local_path
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    ENERGY,
    MASS,
    Input,
    Output,
    TableHints,
    choice,
    unless_given,
)
from ...inputs.resolve import PendingInputs
from ...inputs.tables.cases import read_cases
from ...inputs.tables.numbers import UNREADABLE
from ...inputs.values.choices import codes_of, distinct_words
from ...inputs.values.file_lists import HASHES, could_name_files
from ...inputs.values.read import read_value
from ..missions.endpoints import EARTH_ROW
from ..missions.legs import read_body_rows
from .masses import INITIAL_MASS, SPACECRAFT

MOST_DECLINATION = 28.5  # degrees: the bundled curves are for launches due east from Florida
COLUMNS = (
    Input("c3", ENERGY, "launch energy C3", table_hints=TableHints("launch_energy launch_c3")),
    Input(
        "launch_mass",
        MASS,
        "launch mass",
        table_hints=TableHints("mass payload payload_mass performance"),
    ),
)


class Curve(NamedTuple):
    """A launcher's masses in kg, at rising values of C3 in km²/s²."""

    c3: list[float]
    launch_mass: list[float]


def bundled_curves() -> dict[str, Curve]:
    """Return the curves in `launchers.csv`, by name."""
    curves: dict[str, Curve] = {}
    for row in csv.DictReader(Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines()):
        for name, column in curves.setdefault(row["launcher"], Curve([], []))._asdict().items():
            column.append(float(row[name]))
    return curves


BUNDLED = bundled_curves()
LAUNCHER = choice(
    "launcher",
    "launcher that pays for the departure",
    tuple(BUNDLED),
    note="or the path of a table with the columns c3 and launch_mass",
    optional=True,
    takes_paths=True,
    column_may_stay_label=True,
    needed_by=("launch_mass", *SPACECRAFT),
)


def read_curve(path: Path) -> Curve:
    """Read a launcher's table, or raise with the row that is wrong."""
    try:
        cases = read_cases(path, {spec.name: spec for spec in COLUMNS}, path.parent, {})
    except InputError as error:
        remedy = "a launcher's table takes no options, so correct the file itself"
        raise InputError(f"{error}\n  {remedy}") from None
    table, matched = cases.matcher.table, cases.matcher.matched_columns
    for spec in COLUMNS:
        if spec.name not in matched or not matched[spec.name].column.dims:
            raise InputError(f"the launcher {table.source} has no column {spec.name}; add one")
    for message in cases.warnings:
        warn(message)
    c3, mass = (read_value(s, cases.inputs[s.name], False, True).values.ravel() for s in COLUMNS)

    def refuse(rows: Any, name: str, fault: str) -> None:
        if len(rows):
            row, column = rows[0], matched[name].column
            place = (
                table.place(column, row) if len(table.lines) else f"row {row + 1} of {path.name}"
            )
            raise InputError(f"{place} {fault}")

    for spec, values in zip(COLUMNS, (c3, mass), strict=True):
        is_bad = ~np.isfinite(values) | (values == UNREADABLE)
        refuse(np.flatnonzero(is_bad), spec.name, "has no number; fill it in, or remove the row")
    refuse(np.flatnonzero(mass < 0), "launch_mass", "is negative; remove the row")
    order = np.argsort(c3, kind="stable")
    refuse(order[1:][np.diff(c3[order]) == 0], "c3", "repeats another row's C3; keep one of them")
    rises = "has more mass than the next lower C3, but a launcher's mass must fall as C3 rises"
    refuse(order[1:][np.diff(mass[order]) > 0], "launch_mass", f"{rises}; correct one of the two")
    return Curve(c3[order].tolist(), mass[order].tolist())


def find_curve(name: str, folder: Path, recorded: Any) -> Curve:
    """Return a launcher's curve. A stored study's own record is used if the file has gone."""
    if name in BUNDLED:
        return BUNDLED[name]
    path, earlier = folder / local_path(name), Curve(**recorded) if recorded else None
    if not path.exists():
        if earlier:
            return earlier
        raise InputError(f"there is no launcher's table at {path}; check the path")
    if (curve := read_curve(path)) != (earlier or curve):
        warn(f"{name} has changed since this study's result was made")
    return curve


def resolve_launchers(pending: PendingInputs) -> None:
    """Read the curve of each launcher of a run, and record it in the run's context."""
    earlier = pending.context.pop(LAUNCHER.name, {})
    if (variable := pending.inputs.get(LAUNCHER.name)) is None:
        return
    names = [
        name for name in distinct_words(variable.values)[0] if could_name_files(LAUNCHER, name)
    ]
    curves = {n: find_curve(n, pending.folder, earlier.get(n))._asdict() for n in names}
    pending.context[LAUNCHER.name] = curves
    variable.attrs[HASHES] = hashlib.sha256(repr(curves).encode()).hexdigest()


def monotone_slopes(widths: np.ndarray, secants: np.ndarray) -> np.ndarray:
    """Return the slopes at a falling curve's points that keep a cubic between them monotonic.

    These are Fritsch and Butland's harmonic means, with a three-point formula at each end.
    """
    if len(secants) == 1:
        return np.repeat(secants, 2)
    left, right = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    with np.errstate(divide="ignore"):  # a level stretch gives a slope of 0
        inner = -(left + right) / (left / abs(secants[:-1]) + right / abs(secants[1:]))
    near, far = [0, -1], [1, -2]
    share = widths[near] / (widths[near] + widths[far])
    ends = np.clip(secants[near] + share * (secants[near] - secants[far]), 3 * secants[near], 0)
    return np.r_[ends[0], inner, ends[1]]


def pieces_of(curve: Curve) -> np.ndarray:
    """Return a row for each point of a curve: its C3, and the mass beyond it as a cubic.

    The coefficients are of rising powers of the C3 beyond the point. The last row is level.
    """
    knots, masses = map(np.array, curve)
    pieces = np.column_stack([knots, masses, np.zeros((len(knots), 3))])
    if len(knots) > 1:
        widths = np.diff(knots)
        slopes = monotone_slopes(widths, secants := np.diff(masses) / widths)
        cubic = (slopes[:-1] + slopes[1:] - 2 * secants) / widths**2
        square = (secants - slopes[:-1]) / widths - cubic * widths
        pieces[:-1, 2:] = np.column_stack([slopes[:-1], square, cubic])
    return pieces


def mass_on(curve: Curve, c3: np.ndarray) -> np.ndarray:
    """Return the launch mass at each C3. Beyond either end of the curve, it is that end's."""
    knots, masses, slopes, square, cubic = np.ascontiguousarray(pieces_of(curve).T)
    c3 = np.clip(c3, knots[0], knots[-1])
    piece = np.searchsorted(knots[1:], c3, "right")
    along = c3 - knots[piece]
    return masses[piece] + along * (slopes[piece] + along * (square[piece] + along * cubic[piece]))


def curves_used(given: ChunkInputs) -> Iterator[tuple[str, Curve, np.ndarray]]:
    """Yield the name and curve of each launcher of a chunk, and the cells that use it."""
    for name, record in given.context.get(LAUNCHER.name, {}).items():
        if (is_used := given[LAUNCHER.name] == codes_of(LAUNCHER, np.array(name))).any():
            yield name, Curve(**record), is_used


def launch_masses(given: ChunkInputs, values: Values, _: np.ndarray) -> Values:
    """Return `launch_mass`, and reject each cell whose C3 is beyond its launcher's curve."""
    c3, masses = values["c3"], np.array(np.nan)
    for name, curve, is_used in curves_used(given):
        masses = (
            mass_on(curve, c3) if is_used.all() else np.where(is_used, mass_on(curve, c3), masses)
        )
        shown = name.replace("$", "$ ")
        message = f"the C3 is above {curve.c3[-1]:g} km^2/s^2, where the curve of {shown} ends"
        given.reject(is_used & (c3 > curve.c3[-1]), INFEASIBLE, message)
    most = MOST_DECLINATION
    given.caution(
        (given[LAUNCHER.name] < len(BUNDLED)) & (abs(values["declination"]) > most),
        f"the bundled launchers' curves hold for declinations within {most}°, so launch_mass is "
        "too high in the cells beyond that; to leave those out, give "
        f'subject_to={{"declination": {{"min": -{most}, "max": {most}}}}}',
    )
    return {"launch_mass": masses}


def prepare_launch(given: ChunkInputs, _: Mapping[str, Any]) -> Derivation | None:
    if LAUNCHER.name not in given:
        return None
    if "origin" in given.declared:
        message = "a launcher leaves only from Earth; leave out the launcher, or the other origin"
        given.reject(read_body_rows(given, "origin") != EARTH_ROW, INVALID_INPUT, message)
    return Derivation(("c3", "declination"), functools.partial(launch_masses, given))


def lacks_margin(inputs: Mapping[str, Any]) -> str:
    has_both = LAUNCHER.name in inputs and (INITIAL_MASS in inputs or "final_mass" in inputs)
    return "" if has_both else "give a launcher, and initial_mass or final_mass"


def prepare_margin(given: ChunkInputs, _: Mapping[str, Any]) -> Derivation | None:
    def margin(values: Values, _: np.ndarray) -> Values:
        initial = values[INITIAL_MASS] if INITIAL_MASS in values else given[INITIAL_MASS]
        return {"launch_margin": values["launch_mass"] - initial}

    return Derivation((), margin) if "launch_margin" in given.wanted else None


LAUNCH_MASS = Output(
    "launch_mass", MASS, "launch mass", True, note="with a launcher", **unless_given("launcher")
)
SPARE_MASS = Output(
    "launch_margin",
    MASS,
    "launch mass to spare",
    True,
    note="with a launcher and a mass; negative if the spacecraft is too heavy",
    column_may_stay_label=True,
    lacks=lacks_margin,
)
LAUNCH = Stage([LAUNCHER], [LAUNCH_MASS], prepare_launch)
LAUNCH_MARGIN = Stage([], [SPARE_MASS], prepare_margin)
