"""The text that the commands and the explorer share: NAME=VALUE arguments, values and columns."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from .errors import InputError
from .inputs.size_limits import TOO_DEEP


def read_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Each value is read as TOML if it can be, else as text. An empty one is None."""
    import tomllib

    values: dict[str, Any] = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        name = name.lower().replace("-", "_")
        if not equals or not name:
            example = 'vinf=3, or with a unit, "vinf=3 km/s"'
            raise InputError(f"{assignment!r} is not NAME=VALUE; write it like {example}")
        if name in values:
            raise InputError(f"{name} is given twice; keep one")
        try:
            values[name] = tomllib.loads(f"value = {text}")["value"] if text else None
        except RecursionError:
            raise InputError(f"{name} {TOO_DEEP}") from None
        except tomllib.TOMLDecodeError:
            is_list = text.startswith("[") and text.endswith("]")  # a shell may eat its quotes
            values[name] = [item.strip() for item in text[1:-1].split(",")] if is_list else text
    return values


def columns(rows: Sequence[Sequence[str]], indent: str = "  ") -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)) for row in rows)
    return "\n".join(indent + line.rstrip() for line in lines)


def value_words(variable: Any, value: Any) -> str:
    """A value without its unit: a flag as its word, a date as a date."""
    from .plots.data import value_text

    if (meanings := variable.attrs.get("flag_meanings")) and value == value:
        return meanings.split()[int(value)]
    return f"{value:.7g}" if variable.dtype.kind == "f" else value_text(value)


def unit_words(variable: Any) -> str:
    unit = variable.attrs.get("units", "1")
    return "" if unit == "1" else f" {unit}"


def value_rows(cell: Any, names: Iterable[Any]) -> list[tuple[str, str]]:
    """The names and values of these variables of one cell."""
    arrays = ((str(name), cell[name]) for name in names)
    return [(name, value_words(a, a.values[()]) + unit_words(a)) for name, a in arrays]


def burn_rows(plan: Any) -> list[list[str]]:
    """A plan's table, with its header."""
    time, length, speed = (
        unit_words(plan[name]).strip() for name in ("time", "position", "delta_v")
    )
    titles = {"time": time, "dv": speed, "position": length, "delta_v": speed}
    places = [name for name in ("date", "center") if name in plan]
    heads = (f"{name} [{unit}]" if unit else name for name, unit in titles.items())
    rows = [["burn", *places, *heads]]
    for burn in burns_of(plan):
        words = str(burn["burn"]), *(burn[name].partition(".")[0] for name in places)
        numbers = f"{burn['time']:.7g}", f"{math.hypot(*burn['delta_v']):.7g}"
        rows.append([*words, *numbers, vector_text(burn["position"]), vector_text(burn["delta_v"])])
    return rows


def vector_text(vector: list[float]) -> str:
    noise = 1e-12 * math.hypot(*vector)
    return "(" + ", ".join(f"{x if abs(x) > noise else 0:.6g}" for x in vector) + ")"


def burns_of(plan: Any) -> list[dict[str, Any]]:
    arrays = {name: array.values for name, array in plan.items() if "burn" in array.dims}
    lists = {
        name: (a.astype(str) if a.dtype.kind == "M" else a).tolist() for name, a in arrays.items()
    }
    return [dict(zip(lists, values, strict=True)) for values in zip(*lists.values(), strict=True)]
