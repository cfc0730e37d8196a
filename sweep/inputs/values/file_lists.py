"""Inputs that name files to be read together. Such a list is held as a single string."""

import json
import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from ...errors import InputError
from ..declarations import Input

HASHES = "sha256"  # the attribute by which a study's digest knows what is in the files
LIKE_A_FILE = re.compile(r"[/\\]|\.[a-zA-Z]\w{1,3}$|\.parquet$|^\[\"")


def encode_file_list(names: Sequence[str]) -> str:
    """Return names as one string: the name itself if there is one, and else a JSON list."""
    return names[0] if len(names) == 1 else json.dumps(list(names), ensure_ascii=False)


def decode_file_list(text: str) -> list[str]:
    """Return the names in a string from `encode_file_list`."""
    try:
        return list(map(str, json.loads(text))) if text.startswith('["') else [text]
    except ValueError:
        return [text]


def read_file_list(spec: Input, value: Any) -> np.ndarray:
    """Return the encoded list from a name, a list of names,
    or a column that is the same in every row.
    """
    if isinstance(value, xr.Variable | xr.DataArray):
        if len(texts := set(map(str, value.values.flat))) != 1:
            raise InputError(f"{spec.name} is never an axis or a column; make a run for each value")
        value = texts.pop()
    items = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
    if not items or not all(isinstance(x, str | os.PathLike) and str(x).strip() for x in items):
        forms = ", ".join(spec.choices)
        raise InputError(f"{spec.name} = {value!r} must be {forms}, a path, or a list of them")
    names = [name for item in items for name in decode_file_list(str(os.fspath(item)))]
    words = (name.strip().lower() for name in names)
    spelt = [w if w in spec.choices else name for w, name in zip(words, names, strict=True)]
    return np.array(encode_file_list(spelt))


def could_name_files(spec: Input, text: str) -> bool:
    """Return whether a text is one of the input's choices, or looks like a path."""
    return text.strip().lower() in spec.choices or bool(LIKE_A_FILE.search(text))
