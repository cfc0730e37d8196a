"""Words, as the choices of an input."""

import re

import numpy as np
import xarray as xr

from ...errors import unknown
from ..declarations import NUMBERED, Input
from .file_lists import could_name_files

SWITCH_WORDS = {"yes": "true", "1": "true", "1.0": "true", "no": "false", "0": "false"}
SWITCH_WORDS["0.0"] = "false"
WHOLE_NUMBER = re.compile(r"\s*([-+]?\d{1,9})(\.0*)?\s*", re.ASCII)
LONGEST_WORD = 40  # a wrong choice is cut to this, as every row would be padded to its length


def distinct_words(array: np.ndarray) -> tuple[list[str], np.ndarray]:
    """The sorted words, and each item's place among them."""
    if array.dtype.kind != "O":
        found, positions = np.unique(array.astype(str), return_inverse=True)
        return found.tolist(), positions
    items = list(map(str, array.ravel().tolist()))  # an array would pad each to the longest
    places = {word: place for place, word in enumerate(sorted(set(items)))}
    return list(places), np.fromiter(map(places.get, items), int).reshape(array.shape)


def number_in(word: str) -> int | None:
    match = WHOLE_NUMBER.fullmatch(word)
    return int(match[1]) if match else None


def codes_of(spec: Input, choices: np.ndarray) -> np.ndarray:
    """What kernels get: each one's index, -1 if it is wrong and NaN if it is empty."""
    if choices.dtype.kind != "U":
        return choices.astype(float) + NUMBERED * spec.numbered
    if spec.names_files:
        return np.array(could_name_files(spec, choices.item()) - 1.0)
    codes = np.where(choices == "", np.nan, -1.0)
    for code, word in enumerate(spec.choices):
        codes[choices == word] = code
    if spec.numbered and (is_other := codes < 0).any():
        words, places = distinct_words(choices[is_other])
        numbers = [-1 if n is None else NUMBERED + n for n in map(number_in, words)]
        codes[is_other] = np.array(numbers)[places]
    return codes


def word_for(spec: Input, code: float) -> str:
    return spec.choices[int(code)] if code < len(spec.choices) else str(int(code) - NUMBERED)


def read_choices(spec: Input, array: np.ndarray, from_table: bool) -> np.ndarray:
    """The choices in their own spelling. In a table, a wrong one stays and costs its row."""
    written, positions = distinct_words(array)
    words = ["_".join(word.lower().replace("-", " ").split())[:LONGEST_WORD] for word in written]
    words = ["" if word in ("nan", "none") else word for word in words]
    if spec.is_switch:
        words = [SWITCH_WORDS.get(word, word) for word in words]
    numbers = [number_in(original) if spec.numbered else None for original in written]
    for word, original, number in zip(words, written, numbers, strict=True):
        is_masked = original == "None" and array.ndim
        if word not in spec.choices and number is None and not (from_table or is_masked):
            raise unknown(f"a choice for {spec.name}", str(original), spec.choices)
    if None not in numbers:
        return np.asarray(np.array(numbers)[positions]).reshape(array.shape)
    words = [word if n is None else str(n) for word, n in zip(words, numbers, strict=True)]
    chosen = np.asarray(np.array(words, dtype=str)[positions]).reshape(array.shape)
    is_boolean = spec.is_switch and set(words) <= set(spec.choices)
    return np.asarray(chosen == "true") if is_boolean else chosen


def flag_words(flags: xr.DataArray | xr.Variable) -> np.ndarray:
    """A choice that was minimised over is stored as the codes of its words."""
    words = flags.attrs["flag_meanings"].split()
    if flags.dtype.kind not in "fiu":
        return flags.values
    codes = np.where(np.isin(flags.values, range(len(words))), flags.values, -1).astype(int)
    return np.array([*words, ""])[codes]
