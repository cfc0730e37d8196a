"""The inputs `origin` and `target` of `rendezvous`, which make a file of satellites an axis."""

import functools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ...errors import InputError, unknown, warn
from ...formats.cf_time import DTYPE, SCALE_SUFFIX, date_text, seconds_of
from ...formats.paths import local_path
from ...inputs.declarations import Input, TableHints, choice
from ...inputs.resolve import PendingInputs
from ...inputs.values.read import SCALES, read_value
from .element_sets import ELEMENTS, ElementSet, catalogue_number, read_element_sets

ENDS = {"origin": "initial_", "target": "final_"}
MOST_LISTED = 10  # faults in one warning

Satellites = dict[int, list[ElementSet]]  # the sets of each catalogue number, in the file's order


class SatelliteWords:
    """The spelling of paths, and of satellites' numbers and names, which are kept as they are."""

    def read(self, text: str) -> str:
        return text.strip()

    def expand(self, description: Mapping[str, Any]) -> list[str]:
        raise InputError("satellites cannot be a range; give a file, or list some of its objects")

    def code_of(self, word: str) -> int:
        return catalogue_number(word) or 0

    def word_of(self, code: int) -> str:
        return str(code)


def catalogue_inputs(end: str) -> tuple[Input, Input]:
    """Declare a file of satellites, and the choice of some of them."""
    orbit = ENDS[end].rstrip("_")
    traits: dict[str, Any] = {"spelling": SatelliteWords(), "optional": True}
    note = f"the path of a file of TLEs or OMMs, in place of the {orbit} orbit; its objects become"
    whole = TableHints(determines={f"{ENDS[end]}orbit": 1})
    return (
        choice(end, f"{end} satellite", (), None, f"{note} an axis", table_hints=whole, **traits),
        choice(
            f"{end}_object",
            f"which of the objects in {end} to use",
            (),
            note="by catalogue number or by name; default: all",
            **traits,
        ),
    )


def read_satellites(paths: Sequence[Path]) -> Satellites:
    """Read some files as one catalogue, and warn of each set that cannot be used."""
    satellites: Satellites = defaultdict(list)
    for path in paths:
        sets = read_element_sets(path)
        for each in (each for each in sets if each.number is not None):
            satellites[each.number or 0].append(each)
        if faults := [f"line {each.line} {each.fault}" for each in sets if each.fault]:
            more = f"; and {len(faults) - MOST_LISTED} more" * (len(faults) > MOST_LISTED)
            warn(
                f"{len(faults)} of the {len(sets)} element sets in {path.name} cannot be used: "
                f"{'; '.join(faults[:MOST_LISTED])}{more}. An object with no other set has no value"
            )
    return {n: [s for s in sets if not s.fault] or sets for n, sets in satellites.items()}


def name_of(sets: list[ElementSet]) -> str:
    """Return an object's latest name, or else its number."""
    named = sorted((each for each in sets if each.name), key=lambda each: each.epoch)
    return named[-1].name if named else str(sets[0].number)


def find_object(satellites: Satellites, end: str, word: str) -> int:
    """Return the catalogue number of the object with this number or name."""
    if (number := catalogue_number(word)) in satellites:
        return number
    names = {n: name_of(sets) for n, sets in satellites.items()}
    found = [n for n, name in names.items() if name.casefold() == word.casefold()]
    if len(found) > 1:
        raise InputError(
            f"{len(found)} objects in {end} are called {word!r}; give {end}_object as a catalogue "
            f"number, such as {found[0]}"
        )
    if not found:
        words = names.values() if number is None else map(str, satellites)
        raise unknown(f"an object in {end}", word, list(dict.fromkeys(words)))
    return found[0]


def chosen_numbers(pending: PendingInputs, end: str, satellites: Satellites) -> xr.Variable:
    """Return the catalogue numbers to use: one, an axis named `end`, or a table's column."""
    attrs, chosen = pending.inputs[end].attrs, pending.inputs.pop(f"{end}_object", None)
    if chosen is None:
        if pending.is_single_case and len(satellites) > 1:
            raise InputError(
                f"{end} holds {len(satellites)} objects, but a single case needs one; choose it by "
                f"number or name, as in {end}_object={next(iter(satellites))}"
            )
        numbers = xr.Variable(end, list(satellites), attrs)
        return numbers[0] if pending.is_single_case else numbers
    known = {word: find_object(satellites, end, word) for word in map(str, np.unique(chosen))}
    dims = (end,) if chosen.dims == (f"{end}_object",) else chosen.dims
    return xr.Variable(dims, np.vectorize(known.get, [np.int64])(chosen.values), attrs)


def nearest_sets(
    numbers: xr.Variable, satellites: Satellites, departure: xr.Variable
) -> xr.Variable:
    """Return each cell's set, which is the one whose epoch is nearest to its departure."""

    def nearest(number: int, date: float) -> np.ndarray:
        best = min(satellites[number][::-1], key=lambda each: abs(each.epoch - date))
        return np.array([best.epoch, *best.elements])

    dates = departure.copy(data=seconds_of(departure.values))
    known = dates.values[np.isfinite(dates.values)]
    first, last = (known.min(), known.max()) if known.size else (0.0, 0.0)
    several = (
        n for n in np.unique(numbers) if len(satellites[n]) > 1 and not satellites[n][0].fault
    )
    if all(nearest(n, first)[0] == nearest(n, last)[0] for n in several):
        dates = xr.Variable((), first)  # so that the elements do not vary with the departure
    each_cell = np.vectorize(nearest, signature="(),()->(n)")
    return xr.apply_ufunc(each_cell, numbers, dates, output_core_dims=[["element"]])


def check_alone(pending: PendingInputs, end: str, satellites: Satellites) -> None:
    """Raise unless a file is all that gives its orbit, and the run has a date about Earth."""
    inputs, prefix = pending.inputs, ENDS[end]
    for name in (n for n in inputs if n.startswith(prefix) and n != f"{prefix}mass"):
        raise InputError(f"{end} and {name} both give the {prefix[:-1]} orbit; keep one of them")
    if "body" in inputs and (inputs["body"].values != "earth").any():
        raise InputError(f"{end} is a file of Earth's satellites; leave out body")
    if "departure" not in inputs:
        latest = max(s.epoch for sets in satellites.values() for s in sets if not s.fault)
        raise InputError(
            f"{end} is a file of dated elements, so departure is needed; its latest elements "
            f'are for departure="{date_text(int(latest))[:10]}"'
        )


def add_elements(
    pending: PendingInputs, declared: Mapping[str, Input], end: str, satellites: Satellites
) -> None:
    """Replace a file by its objects' numbers, with their elements as inputs and their names."""
    check_alone(pending, end, satellites)
    numbers, prefix = chosen_numbers(pending, end, satellites), ENDS[end]
    sets = nearest_sets(numbers, satellites, pending.inputs["departure"])
    values = {name: sets[..., n] for n, name in enumerate(("epoch", *ELEMENTS))}
    values["epoch"] = xr.Variable(sets.dims[:-1], values["epoch"].values.astype(DTYPE))
    values["epoch" + SCALE_SUFFIX] = xr.Variable((), "utc")
    for name, value in values.items():
        own = read_value(
            declared[prefix + name], xr.Variable(value.dims, value.values), False, True
        )
        pending.inputs[prefix + name] = own
        own.attrs.pop(SCALES, None)
    names = np.array([name_of(satellites[n]) for n in numbers.values.flat]).reshape(numbers.shape)
    pending.inputs[end] = numbers
    pending.new_labels["frame"] = xr.Variable((), "TEME", {"long_name": "frame of the angles"})
    pending.new_labels[f"{end}_name"] = xr.Variable(
        numbers.dims, names, {"long_name": f"{end} name"}
    )


def resolve_catalogues(pending: PendingInputs, declared: Mapping[str, Input]) -> None:
    """Read the files that `origin` and `target` name.

    A result records the elements beside the numbers, so that it runs again without the files.
    """
    read = functools.cache(read_satellites)  # so that a file given twice is warned of once
    for end, prefix in ENDS.items():
        own = pending.inputs.get(end)
        words = [] if own is None else list(dict.fromkeys(map(str, own.values.flat)))
        numbers = {word: catalogue_number(word) for word in words}
        if None in numbers.values():
            paths = tuple(pending.folder / local_path(word) for word in words if word)
            add_elements(pending, declared, end, read(paths))
        elif own is not None and f"{prefix}epoch" in pending.inputs:
            pending.inputs[end] = own.copy(data=np.vectorize(numbers.get, [np.int64])(own.values))
        elif own is not None:
            raise InputError(
                f"{end} = {words[0]} is not a file; give {end} as the path of a file of TLEs or "
                f"OMMs, and the catalogue number as {end}_object"
            )
        if f"{end}_object" in pending.inputs:
            raise InputError(f"{end}_object picks from a file; give its path as {end}")
