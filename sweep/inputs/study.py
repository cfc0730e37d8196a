"""A study: a problem, its inputs, and what to keep and draw."""

import dataclasses
import json
import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import resources
from pathlib import Path
from typing import Any

from ..errors import InputError, nearest, unknown
from ..formats.paths import local_path
from .size_limits import TOO_DEEP, check_nesting
from .text_files import read_text

# The keys of a study file, with the type of each and the keys of those that are tables.
TYPES: dict[str, Any] = {"problem": str, "title": str, "outputs": (list, str), "plots": list}
TYPES |= {"reuse": str, "subject_to": dict}
TYPES |= dict.fromkeys(("inputs", "labels", "cases", "reduce", "storage", "context"), dict)
TABLES = {
    "cases": ("file", "study", "encoding", "decimal", "sheet", "columns"),
    "reduce": ("minimize", "maximize", "over", "refine"),
    "storage": ("dtype", "compress"),
}
# What word processors make of quotes, minus signs and spaces.
TYPOGRAPHY = str.maketrans("“”„‘’−\u00a0", '"""\'\'- ')


@dataclass(frozen=True)
class Study:
    """A problem with its inputs and options, which `dvsweep.run` runs.

    The fields are the keys of a study file. See docs/studies.md.
    """

    problem: Any
    inputs: Mapping[str, Any] = field(default_factory=dict)
    outputs: Sequence[str] | str | None = None
    _: dataclasses.KW_ONLY
    cases: Any = None
    labels: Mapping[str, Any] = field(default_factory=dict)
    minimize: str | None = None
    maximize: str | None = None
    over: Sequence[str] | str = ()
    refine: bool = False
    subject_to: Mapping[str, Mapping[str, Any]] | None = None
    reuse: Any = None
    plots: Sequence[Mapping[str, Any]] = ()
    dtype: str = "float64"
    compress: bool = False
    title: str = ""
    name: str = "study"
    folder: Path = Path()  # what the study's own paths are relative to
    context: Mapping[str, Any] = field(default_factory=dict)  # only in a result's own study

    @classmethod
    def load(cls, source: "str | os.PathLike[str]") -> "Study":
        """Read the study in a TOML or JSON file, or the bundled study of that name."""
        path = find_study(source)
        try:
            return cls._from_mapping(
                parse_study_text(read_text(path), path), path.stem, path.parent
            )
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from None

    @classmethod
    def from_result(cls, result: Any) -> "Study":
        """Return the study that made this Dataset."""
        if "study" not in result.attrs:
            raise InputError("this Dataset has no `study` attribute; it is not a dvsweep result")
        mapping = json.loads(result.attrs["study"])
        for table in (mapping["inputs"], mapping.get("labels", {})):
            for name, value in table.items():
                if isinstance(value, dict) and "coordinate" in value:
                    table[name] = result[name].variable.load()
        return cls._from_mapping(mapping, "study", Path())

    def with_inputs(self, **inputs: Any) -> "Study":
        """Return a copy with these inputs set. A value of None removes an input."""
        return dataclasses.replace(self, inputs={**self.inputs, **inputs})

    @classmethod
    def _from_mapping(cls, mapping: Mapping[str, Any], name: str, folder: Path) -> "Study":
        check_nesting("the study", mapping)
        fields = lower_keys(mapping)
        check_keys(fields)
        if "inputs" in fields:
            fields["inputs"] = {
                key: lower_keys(value) if isinstance(value, dict) else value
                for key, value in lower_keys(fields["inputs"]).items()
            }
        settings = {**fields.pop("reduce", {}), **fields.pop("storage", {})}
        return cls(**fields, **settings, name=name, folder=folder.absolute())


def lower_keys(mapping: Mapping[str, Any]) -> dict[str, Any]:
    """Return a table with its keys in lower case, or raise if two differ only in case."""
    lowered = {key.strip().lower(): value for key, value in mapping.items()}
    if len(lowered) < len(mapping):
        raise InputError(f"one of {', '.join(mapping)} is given twice, in two spellings; keep one")
    return lowered


def check_keys(fields: dict[str, Any]) -> None:
    """Raise unless a study file's keys are known and of the right types.

    Inner keys become lower case.
    """
    for key, value in fields.items():
        if key not in TYPES:
            if nearest(key, TYPES) is None or any(key in keys for keys in TABLES.values()):
                home = next((table for table, keys in TABLES.items() if key in keys), "inputs")
                raise InputError(f"{key!r} is not a study key; does it belong under [{home}]?")
            raise unknown("a study key", key, TYPES)
        if not isinstance(value, TYPES[key]):
            forms = {"plots": "[[plots]]", "outputs": 'outputs = ["dv"]'}
            form = forms.get(key, f"[{key}]" if TYPES[key] is dict else f'{key} = "..."')
            raise InputError(f"{key} = {value!r} has the wrong form; write {form}")
        if key in TABLES:
            fields[key] = lower_keys(value)
            for inner in fields[key].keys() - TABLES[key]:
                raise unknown(f"a key of [{key}]", inner, TABLES[key])
    for key in ("file", "study"):
        if not isinstance(value := fields.get("cases", {}).get(key, ""), str):
            raise InputError(f'{key} = {value!r} has the wrong form; write {key} = "..."')
    if "problem" not in fields:
        raise InputError('the study names no problem; begin it with problem = "tangent_escape"')


def parse_study_text(text: str, path: Path) -> Mapping[str, Any]:
    """Parse JSON or TOML, accepting the curly quotes and minus signs
    that word processors insert.
    """
    try:
        return json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except RecursionError:
        raise InputError(f"the study {TOO_DEEP}") from None
    except ValueError as error:
        first = error
    try:
        return tomllib.loads(text.translate(TYPOGRAPHY))
    except (ValueError, RecursionError):
        number = re.search(r"line (\d+)", str(first))
        line = text.split("\n")[int(number[1]) - 1 if number else -1].strip()[:100]
        hint = "text goes in quotes, and numbers take a decimal point"
        hint = "write paths with / or in 'single quotes'" if "\\" in line else hint
        raise InputError(f"not valid TOML: {first}\n  {line}\n  ({hint})") from None


def bundled_studies() -> dict[str, Path]:
    """Map the name of each bundled study to its file."""
    folder = Path(str(resources.files("dvsweep.configs")))
    return {path.stem: path for path in sorted(folder.rglob("*.toml"), key=lambda p: p.stem)}


def find_study(source: "str | os.PathLike[str]", folder: Path = Path()) -> Path:
    """Return the file that `source` names relative to `folder`,
    or else the bundled study's file.
    """
    path, bundled = folder / local_path(source), bundled_studies()
    for candidate in (path, Path(f"{path}.toml"), bundled.get(str(source).lower())):
        if candidate and candidate.is_file():
            return candidate
    nearby = [other.name for other in path.parent.glob("*.toml")]
    match = nearest(path.name, [*nearby, *bundled])
    remedy = f"did you mean {match}?" if match else "`dvsweep list` shows the bundled ones"
    raise InputError(f"there is no study file or bundled study {str(source)!r}; {remedy}")
