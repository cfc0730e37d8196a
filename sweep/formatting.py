"""Text that the commands and the explorer share: NAME=VALUE arguments, values and tables."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from .errors import InputError
from .inputs.size_limits import TOO_DEEP


def read_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Parse NAME=VALUE arguments. Each value is TOML if possible, None if empty, and else text."""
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


def format_columns(rows: Sequence[Sequence[str]], indent: str = "  ") -> str:
    """Format rows of text as aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)) for row in rows)
    return "\n".join(indent + line.rstrip() for line in lines)


def format_value(variable: Any, value: Any) -> str:
    """Format a value of a variable without its unit. A flag is shown as its word."""
    from .plots.data import value_text

    if (meanings := variable.attrs.get("flag_meanings")) and value == value:
        return meanings.split()[int(value)]
    return f"{value:.7g}" if variable.dtype.kind == "f" else value_text(value)


def unit_suffix(variable: Any) -> str:
    """Return a variable's unit with a space before it, or nothing for a pure number."""
    unit = variable.attrs.get("units", "1")
    return "" if unit == "1" else f" {unit}"


def value_rows(cell: Any, names: Iterable[Any]) -> list[tuple[str, str]]:
    """Return the name and the formatted value of each of these variables in one cell."""
    arrays = ((str(name), cell[name]) for name in names)
    return [(name, format_value(a, a.values[()]) + unit_suffix(a)) for name, a in arrays]


def burn_rows(plan: Any) -> list[list[str]]:
    """Return a plan as rows of text: a header, and then a row for each burn."""
    time, length, speed = (
        unit_suffix(plan[name]).strip() for name in ("time", "position", "delta_v")
    )
    titles = {"time": time, "dv": speed, "position": length, "delta_v": speed}
    places = [name for name in ("date", "center") if name in plan]
    heads = (f"{name} [{unit}]" if unit else name for name, unit in titles.items())
    rows = [["burn", *places, *heads]]
    for burn in burn_records(plan):
        words = str(burn["burn"]), *(burn[name].partition(".")[0] for name in places)
        numbers = f"{burn['time']:.7g}", f"{math.hypot(*burn['delta_v']):.7g}"
        rows.append([*words, *numbers, vector_text(burn["position"]), vector_text(burn["delta_v"])])
    return rows


def vector_text(vector: list[float]) -> str:
    """Format a vector, showing components that are only rounding error as 0."""
    noise = 1e-12 * math.hypot(*vector)
    return "(" + ", ".join(f"{x if abs(x) > noise else 0:.6g}" for x in vector) + ")"


def burn_records(plan: Any) -> list[dict[str, Any]]:
    """Return a dictionary of plain values for each burn of a plan, leaving out any NaN."""
    arrays = {n: a.values for n, a in plan.items() if "burn" in a.dims and "sample" not in a.dims}
    lists = {
        name: (a.astype(str) if a.dtype.kind == "M" else a).tolist() for name, a in arrays.items()
    }
    records = (zip(lists, values, strict=True) for values in zip(*lists.values(), strict=True))
    return [{name: value for name, value in record if value == value} for record in records]
