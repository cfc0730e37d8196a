"""The input `ephemeris`, and the states of a named or numbered body from it."""

import numpy as np

from dvsweep.kernels.status import INVALID_INPUT

from ...errors import InputError, RunError, warn
from ...formats.cf_time import date_text
from ...formats.paths import local_path
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import NUMBERED, choice
from ...inputs.resolve import PendingInputs
from ...inputs.values.file_lists import HASHES, decode_file_list, encode_file_list
from ...inputs.values.read import make_variable
from ..bodies import BODIES, PLANETS
from .erfa_series import EARTH, covered, page_of_states, states_from_series
from .interpolation import interpolated_states
from .satellites import NO_MEMBERSHIP, Membership, membership_of, warn_of_moons
from .spk import Ephemeris, ephemeris_of
from .spk_files import DE440, open_spk

ERFA = "erfa"
EPHEMERIS = choice(
    "ephemeris",
    "ephemeris",
    (ERFA, DE440),
    ERFA,
    "or the path of an SPK file, or a list of de440 and paths to read together; it cannot be an "
    "axis",
    names_files=True,
    column_may_stay_label=True,
)
LONGEST_SPAN = 1e12  # seconds; a date beyond this is outside every file


def resolve_ephemeris(pending: PendingInputs) -> None:
    """Find the SPK files of a run and record their hashes, so that each chunk can check them."""
    earlier = pending.context.pop(EPHEMERIS.name, None)
    variable = pending.inputs.get(EPHEMERIS.name)
    if variable is None or (names := decode_file_list(str(variable.values))) == [ERFA]:
        return
    if ERFA in names:
        raise InputError(
            "a list for ephemeris names files to read together and is not an axis, so it cannot "
            f"hold {ERFA}; use {DE440} in its place, or make a separate run for each ephemeris"
        )
    sources = [n if n == DE440 else str((pending.folder / local_path(n)).absolute()) for n in names]
    hashes = {source: open_spk(source).sha256 for source in sources}
    for source, found in hashes.items():
        if isinstance(earlier, dict) and earlier.get(source, found) != found:
            warn(f"{source} has changed since this study's result was made")
    pending.context[EPHEMERIS.name] = hashes
    warn_of_moons(pending)
    attrs = variable.attrs | {HASHES: " ".join(hashes.values())}
    pending.inputs[EPHEMERIS.name] = make_variable(
        (), np.array(encode_file_list(list(hashes))), attrs
    )


def open_ephemeris(given: ChunkInputs) -> Ephemeris:
    """Open the run's SPK files, and check that they have not changed since the run began."""
    files = {source: open_spk(source) for source in given.context[EPHEMERIS.name]}
    for source, file in files.items():
        if file.sha256 != given.context[EPHEMERIS.name][source]:
            raise RunError(
                f"{file.path} is not the file that this run began with; do not change it during a "
                "run, and give every worker the same file at that path"
            )
    return ephemeris_of(tuple(files.values()))


def read_states(
    given: ChunkInputs, name: str, seconds: np.ndarray, when: str
) -> tuple[np.ndarray, Membership]:
    """Return the heliocentric state of the body that the input `name` gives, and its membership.

    The state is six arrays, in km and km/s and ICRF axes. Cells that the ephemeris does not cover
    are rejected. `when` names the inputs that gave `seconds`, for the message.
    """
    if EPHEMERIS.name not in given.context:
        return states_from_series(given, name, seconds, when), NO_MEMBERSHIP
    files = open_ephemeris(given)
    codes, which = np.unique(np.nan_to_num(given[name], nan=-1.0), return_inverse=True)
    which, numbers = which.reshape(given[name].shape), [naif_number(files, code) for code in codes]
    shown = files.names.replace("$", "$ ")
    if (missing := np.array([number is None for number in numbers])).any():
        message = (
            f"${name} is not in {shown}, or no chain of segments links it to the Sun; "
            f"{remedy_for(files)}; otherwise add an SPK file that holds the body"
        )
        given.reject(missing[which], INVALID_INPUT, message)
    if not (abs(seconds.min()) < LONGEST_SPAN and abs(seconds.max()) < LONGEST_SPAN):
        seconds = np.where(abs(seconds) < LONGEST_SPAN, seconds, -LONGEST_SPAN)
    bodies = [-(2**40) if number is None else number for number in numbers]
    states = files.states(bodies, which, seconds)
    if (outside := np.isnan(states[0])).any():
        spans = [files.span(number) for number in numbers if number is not None] or [(0, 0)]
        span = " to ".join(date_text(int(end)) for end in spans[0])
        hint = f"it runs from {span}" if len(spans) == 1 else "keep within each body's dates"
        message = f"{when} is outside the ephemeris of ${name} in {shown}; {hint}"
        given.reject(outside, INVALID_INPUT, message)
    return states, membership_of(files, bodies, which, seconds, states)


def body_states(given: ChunkInputs, code: float, seconds: np.ndarray) -> np.ndarray:
    """Return the heliocentric state of the body with this code, or NaN where it is not known."""
    if EPHEMERIS.name not in given.context:
        return series_states(int(code), seconds)
    files = open_ephemeris(given)
    if (number := naif_number(files, code)) is None:
        return np.full((6, *seconds.shape), np.nan)
    seconds = np.where(abs(seconds) < LONGEST_SPAN, seconds, -LONGEST_SPAN)
    return files.states([number], np.array(0), seconds)


def series_states(planet: int, seconds: np.ndarray) -> np.ndarray:
    """Return a planet's heliocentric state from ERFA's series, or NaN outside its dates."""
    is_covered = covered(np.array(planet), seconds)
    dates = np.where(is_covered, seconds, 0.0)
    states = interpolated_states(page_of_states, np.array(float(planet)), planet + 1, dates)
    return np.where(is_covered, states, np.nan)


def lacks_body(given: ChunkInputs, code: float) -> bool:
    """Return whether the run has SPK files, and they do not hold the body with this code."""
    return EPHEMERIS.name in given.context and naif_number(open_ephemeris(given), code) is None


def earth_states(given: ChunkInputs, seconds: np.ndarray) -> np.ndarray:
    """Return Earth's heliocentric state, which is NaN on the dates that no ephemeris covers.

    ERFA's series is used if the run's files do not hold Earth.
    """
    is_lacking = lacks_body(given, EARTH)
    return series_states(EARTH, seconds) if is_lacking else body_states(given, EARTH, seconds)


def naif_number(files: Ephemeris, code: float) -> int | None:
    """Return the NAIF number under which these files hold the body with this code, or None."""
    if code < 0:
        return None
    is_named = code < len(PLANETS)
    numbers = BODIES[PLANETS[int(code)]].naif_numbers if is_named else [int(code) - NUMBERED]
    return next(filter(files.has, numbers), None)


def remedy_for(files: Ephemeris) -> str:
    """Return the part of a message that lists the bodies which the files do hold."""
    held = sorted(filter(files.has, files.links), key=lambda number: -abs(number))
    numbers = ", ".join(map(str, held[:8])) + " and more" * (len(held) > 8)
    planets = not files.has(BODIES["earth"].naif_numbers[0])
    return (
        f"it has {numbers or 'no such body'}" + f'; for the planets, list "{DE440}" too' * planets
    )
