"""A problem's declaration as text, for help(), `dvsweep describe` and the reference page."""

import textwrap

from ..inputs.declarations import CHOICE, DATE, FINITE, FREE, NOT_MINUS_INFINITY, Input, Output
from .options import OPTIONS
from .spec import ProblemSpec

USAGE = f"""A number is a constant, a list is an axis, and a DataArray is broadcast by name.
Options: {", ".join(OPTIONS)}."""


def unit_text(spec: Input | Output) -> str:
    return "date" if spec.kind is DATE else "" if spec.kind.unit == "1" else spec.kind.unit


def input_row(spec: Input) -> tuple[str, str, str]:
    """Return an input's name, unit and description."""
    plain = spec.kind is DATE or spec.rule in (FINITE, NOT_MINUS_INFINITY)
    allowed = ", ".join(spec.choices) if spec.kind is CHOICE else "" if plain else spec.rule.text
    default = "" if spec.default is None else f"default: {spec.default}"
    allowed = f'or "{FREE}"' if spec.may_be_free and spec.default != FREE else allowed
    allowed += f', or "{spec.word.text}"' if spec.word else ""
    details = "; ".join(part for part in (allowed, default, spec.note) if part)
    return spec.name, unit_text(spec), spec.long_name + (f" ({details})" if details else "")


def output_row(spec: Output) -> tuple[str, str, str]:
    """Return an output's name, unit and description."""
    flags = ", ".join(f"{code} {flag}" for code, flag in enumerate(spec.flags))
    details = "; ".join(part for part in (flags, spec.note) if part)
    return spec.name, unit_text(spec), spec.long_name + (f" ({details})" if details else "")


def format_rows(rows: list[tuple[str, str, str]]) -> str:
    """Format rows of name, unit and description as an aligned, wrapped table."""
    name_width, unit_width = (max(len(row[i]) for row in rows) + 2 for i in range(2))
    lines = []
    for name, unit, text in rows:
        start = f"  {name:{name_width}}{unit:{unit_width}}"
        lines.append(
            textwrap.fill(text, 96, initial_indent=start, subsequent_indent=" " * len(start))
        )
    return "\n".join(lines)


def help_text(problem: ProblemSpec) -> str:
    """Return the whole help of a problem: its summary, inputs, outputs and usage."""
    inputs = format_rows([input_row(spec) for spec in problem.inputs.values()])
    starred = [(output_row(spec), "*" * spec.default) for spec in problem.outputs.values()]
    outputs = format_rows([(name + star, unit, text) for (name, unit, text), star in starred])
    plan = f"\n{problem.name}.plan(...) gives the burns of one case." if problem.planner else ""
    parts = (problem.summary, f"Inputs:\n{inputs}", f"Outputs (* by default):\n{outputs}")
    return "\n\n".join([*parts, USAGE + plan])
