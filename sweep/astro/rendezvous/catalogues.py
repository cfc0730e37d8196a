"""The inputs `origin` and `target` of `rendezvous`, which make a file of satellites an axis."""

import functools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ...errors import InputError, warn
from ...formats.cf_time import DTYPE, SCALE_SUFFIX, date_text, seconds_of
from ...formats.paths import local_path
from ...inputs.declarations import Input, TableHints, choice
from ...inputs.resolve import PendingInputs
from ...inputs.values.read import SCALES, read_value
from .element_sets import ELEMENTS, ElementSet, catalogue_number, read_element_sets

ENDS = {"origin": "initial_", "target": "final_"}
NO_OBJECT = 0  # the number for an empty cell of a table
RECORDED = "_objects"  # ends the key under which a result records which objects it had
MOST_LISTED = 10  # faults in one warning

Satellites = dict[int, list[ElementSet]]  # the sets of each catalogue number, in the file's order


class SatelliteWords:
    """The spelling of paths, and of satellites' numbers and names, which are kept as they are."""

    def read(self, text: str) -> str:
        return text.strip()

    def expand(self, description: Mapping[str, Any]) -> list[str]:
        raise InputError("satellites cannot be a range; give a file, or list some of its objects")

    def code_of(self, word: str) -> int:
        """Return a catalogue number. No kernel reads it, so any other word can be 0."""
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
        choice(
            end,
            f"{end} satellite",
            (),
            None,
            f"{note} an axis",
            table_hints=whole,
            takes_paths=True,
            **traits,
        ),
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
    if word in ("", "None"):
        return NO_OBJECT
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
        raise InputError(
            f"{word!r} is not an object in {end}; give a name from the file or a catalogue number, "
            f"as in {end}_object={next(iter(satellites))}, or a list of them in brackets"
        )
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
    """Raise unless a file is all that gives its orbit, and the run has a date."""
    inputs, prefix = pending.inputs, ENDS[end]
    if pending.context.pop(end + RECORDED, None):  # a result's study, given a file again
        for name in ("epoch", "epoch" + SCALE_SUFFIX, *ELEMENTS):
            inputs.pop(prefix + name, None)
    for name in (n for n in inputs if n.startswith(prefix) and n != f"{prefix}mass"):
        raise InputError(f"{end} and {name} both give the {prefix[:-1]} orbit; keep one of them")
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
    satellites = {NO_OBJECT: [ElementSet(0, NO_OBJECT, "none", fault="is empty")]} | satellites
    sets = nearest_sets(numbers, satellites, pending.inputs["departure"])
    values = {name: sets[..., n] for n, name in enumerate(("epoch", *ELEMENTS))}
    values["epoch"] = xr.Variable(sets.dims[:-1], values["epoch"].values.astype(DTYPE))
    values["epoch" + SCALE_SUFFIX] = xr.Variable((), "utc")
    for name, value in values.items():
        plain = xr.Variable(value.dims, value.values)
        own = read_value(declared[prefix + name], plain, canonical=False, from_table=True)
        pending.inputs[prefix + name] = own
        own.attrs.pop(SCALES, None)
    names = np.array([name_of(satellites[n]) for n in numbers.values.flat]).reshape(numbers.shape)
    pending.inputs[end] = numbers
    pending.context[end + RECORDED] = sorted(identities(pending, end))
    pending.new_labels["frame"] = xr.Variable((), "TEME", {"long_name": "frame of the angles"})
    pending.new_labels[f"{end}_name"] = xr.Variable(
        numbers.dims, names, {"long_name": f"{end} name"}
    )


def identities(pending: PendingInputs, end: str) -> set[str]:
    """Return each catalogue number with the size of its orbit, by which to know it again."""
    axes = pending.inputs.get(f"{ENDS[end]}semi_major_axis", xr.Variable((), np.inf))
    label = np.vectorize(lambda number, axis: f"{number} {axis:.3f}")
    return set(xr.apply_ufunc(label, pending.inputs[end], axes).values.ravel().tolist())


def keep_numbers(pending: PendingInputs, end: str) -> None:
    """Take catalogue numbers as the labels of elements that a result recorded beside them."""
    own = pending.inputs[end]
    if f"{ENDS[end]}epoch" not in pending.inputs:
        raise InputError(
            f"{end} = {own.values.flat[0]} is not a file; give {end} as the path of a file of TLEs "
            f"or OMMs, and the catalogue number as {end}_object"
        )
    pending.inputs[end] = own.copy(data=np.vectorize(catalogue_number, [np.int64])(own.values))
    recorded = pending.context.get(end + RECORDED)
    if recorded and not identities(pending, end) <= set(recorded):
        raise InputError(
            f"these are not the objects whose elements the study recorded as {end}; to change "
            f"them, give {end} as the path of their file, and their numbers as {end}_object"
        )


def paths_of(pending: PendingInputs, end: str, words: list[str]) -> tuple[Path, ...]:
    """Return the files that `origin` or `target` names, or raise if they differ by case."""
    paths = tuple(pending.folder / local_path(word) for word in words if word)
    if "case" in pending.inputs[end].dims and (len(paths) > 1 or not paths[0].exists()):
        raise InputError(
            f"the column {end} must hold the path of one file; to choose a satellite for each row, "
            f"give {end} as a file or a list of files, and title the column {end}_object. If it "
            "is only a label, rename it"
        )
    return paths


def resolve_catalogues(pending: PendingInputs, declared: Mapping[str, Input]) -> None:
    """Read the files that `origin` and `target` name.

    A result records the elements beside the numbers, so that it runs again without the files.
    """
    read, inputs = functools.cache(read_satellites), pending.inputs  # so that each warns once
    for end in filter(inputs.__contains__, ENDS):
        if "body" in inputs and (inputs["body"].values != "earth").any():
            raise InputError(f"{end} is a file of Earth's satellites; leave out body")
        words = list(dict.fromkeys(map(str, inputs[end].values.flat)))
        if all(catalogue_number(word) is not None for word in words):
            keep_numbers(pending, end)
        else:
            add_elements(pending, declared, end, read(paths_of(pending, end, words)))
    for end in (end for end in ENDS if f"{end}_object" in inputs):
        raise InputError(f"{end}_object picks from a file; give its path as {end}")
