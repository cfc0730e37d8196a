"""Reading the words of an input that is a choice, and converting them to codes for kernels."""

import re
import zlib

import numpy as np
import xarray as xr

from ...errors import InputError, unknown
from ..declarations import NUMBERED, Input, Spelling
from .file_lists import could_name_files

SWITCH_WORDS = {"yes": "true", "1": "true", "1.0": "true", "no": "false", "0": "false"}
SWITCH_WORDS["0.0"] = "false"
WHOLE_NUMBER = re.compile(r"\s*([-+]?\d{1,9})(\.0*)?\s*", re.ASCII)
LONGEST_WORD = 40  # a wrong choice is cut to this, as every row would be padded to its length


def distinct_words(array: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Return an array's distinct words in order, and each item's index among them."""
    if array.dtype.kind != "O":
        found, positions = np.unique(array.astype(str), return_inverse=True)
        return found.tolist(), positions
    items = list(map(str, array.ravel().tolist()))  # an array would pad each to the longest
    places = {word: place for place, word in enumerate(sorted(set(items)))}
    return list(places), np.fromiter(map(places.get, items), int).reshape(array.shape)


def number_in(word: str) -> int | None:
    """Return the whole number that a word spells, or None."""
    match = WHOLE_NUMBER.fullmatch(word)
    return int(match[1]) if match else None


def codes_of(spec: Input, choices: np.ndarray) -> np.ndarray:
    """Return the codes that kernels get: a word's index,
    -1 for a wrong word and NaN for an empty one.
    """
    if choices.dtype.kind != "U":
        return choices.astype(float) + NUMBERED * spec.numbered
    if spec.names_files:
        return np.array(could_name_files(spec, choices.item()) - 1.0)
    if spec.spelling:
        words, places = distinct_words(choices)
        known = [spec.spelling.code_of(word) if word else np.nan for word in words]
        return np.array(known, float)[places.ravel()].reshape(choices.shape)
    codes = np.where(choices == "", np.nan, -1.0)
    for code, word in enumerate(spec.choices):
        codes[choices == word] = code
    if spec.takes_paths:
        for word in set(distinct_words(choices)[0]).difference(spec.choices):
            if could_name_files(spec, word):  # the code must not depend on the run's other paths
                codes[choices == word] = NUMBERED + zlib.crc32(word.encode(errors="replace"))
    if spec.numbered and (is_other := codes < 0).any():
        words, places = distinct_words(choices[is_other])
        numbers = [-1 if n is None else NUMBERED + n for n in map(number_in, words)]
        codes[is_other] = np.array(numbers)[places]
    return codes


def word_for(spec: Input, code: float) -> str:
    """Return the word or the number that a code stands for."""
    if spec.spelling:
        return spec.spelling.word_of(int(code))
    if spec.takes_paths and code >= len(spec.choices):
        return "a table"
    return spec.choices[int(code)] if code < len(spec.choices) else str(int(code) - NUMBERED)


def declared_spelling(spec: Input, text: str) -> str:
    """Return a word as the input's choices spell it. A path is kept as it is."""
    word = "_".join(text.lower().replace("-", " ").split())[:LONGEST_WORD]
    if word.replace("_", "-") in spec.choices:
        return word.replace("_", "-")
    if spec.takes_paths and could_name_files(spec, text):
        return text.strip()
    return "" if word in ("nan", "none") else word


def read_by_rule(spelling: Spelling, array: np.ndarray, from_table: bool) -> np.ndarray:
    """Return choices as their rule spells them, treating wrong words as `read_choices` does."""

    def read(text: str) -> str:
        if array.ndim and text.strip() in ("", "nan", "<NA>"):
            return ""
        try:
            return spelling.read(text)
        except InputError:
            if from_table:
                return text[:LONGEST_WORD] + "?"
            raise

    written, positions = distinct_words(array)
    return np.array(list(map(read, written)))[positions.ravel()].reshape(array.shape)


def read_choices(spec: Input, array: np.ndarray, from_table: bool) -> np.ndarray:
    """Return choices in their declared spelling.

    A wrong word raises an error, except in a table, where it is kept so that only its row is
    invalid.
    """
    if spec.spelling:
        return read_by_rule(spec.spelling, array, from_table)
    written, positions = distinct_words(array)
    words = [declared_spelling(spec, word) for word in written]
    if spec.is_switch:
        words = [SWITCH_WORDS.get(word, word) for word in words]
    numbers = [number_in(original) if spec.numbered else None for original in written]
    for word, original, number in zip(words, written, numbers, strict=True):
        is_masked = original == "None" and array.ndim
        is_known = word in spec.choices or (spec.takes_paths and could_name_files(spec, word))
        if not is_known and number is None and not (from_table or is_masked):
            if advice := dict(spec.elsewhere).get(str(original).strip().lower()):
                raise InputError(f"{str(original)!r} is not a choice for {spec.name}; {advice}")
            raise unknown(f"a choice for {spec.name}", str(original), spec.choices)
    if None not in numbers:
        return np.asarray(np.array(numbers)[positions]).reshape(array.shape)
    words = [word if n is None else str(n) for word, n in zip(words, numbers, strict=True)]
    chosen = np.asarray(np.array(words, dtype=str)[positions]).reshape(array.shape)
    is_boolean = spec.is_switch and set(words) <= set(spec.choices)
    return np.asarray(chosen == "true") if is_boolean else chosen


def flag_words(flags: xr.DataArray | xr.Variable) -> np.ndarray:
    """Return the words of a choice that a reduction stored as codes."""
    words = flags.attrs["flag_meanings"].split()
    if flags.dtype.kind not in "fiu":
        return flags.values
    codes = np.where(np.isin(flags.values, range(len(words))), flags.values, -1).astype(int)
    return np.array([*words, ""])[codes]
