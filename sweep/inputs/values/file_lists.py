"""An input that names files to be read together. It is held as one text, like any word."""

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
LIKE_A_FILE = re.compile(r"[/\\]|\.[a-zA-Z]\w{1,3}$|^\[\"")


def joined(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else json.dumps(list(names), ensure_ascii=False)


def parted(text: str) -> list[str]:
    try:
        return list(map(str, json.loads(text))) if text.startswith('["') else [text]
    except ValueError:
        return [text]


def read_file_list(spec: Input, value: Any) -> np.ndarray:
    """From a name, a list of names, or a table's column that has the same in every row."""
    if isinstance(value, xr.Variable | xr.DataArray):
        if len(texts := set(map(str, value.values.flat))) != 1:
            raise InputError(f"{spec.name} is never an axis or a column; make a run for each value")
        value = texts.pop()
    items = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
    if not items or not all(isinstance(x, str | os.PathLike) and str(x).strip() for x in items):
        forms = ", ".join(spec.choices)
        raise InputError(f"{spec.name} = {value!r} must be {forms}, a path, or a list of them")
    names = [name for item in items for name in parted(str(os.fspath(item)))]
    words = (name.strip().lower() for name in names)
    spelt = [w if w in spec.choices else name for w, name in zip(words, names, strict=True)]
    return np.array(joined(spelt))


def could_name_files(spec: Input, text: str) -> bool:
    return text.strip().lower() in spec.choices or bool(LIKE_A_FILE.search(text))
