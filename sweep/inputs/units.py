"""Units as people write them. pint is slow to load, so it waits until one needs converting."""

import functools
import re
from typing import Any

import numpy as np

from ..errors import InputError

NUMBER = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|infinity\b|inf\b|nan\b)"
QUANTITY = re.compile(rf"({NUMBER})\s*(.*)", re.IGNORECASE | re.DOTALL)
# One factor of a unit, with a one-digit power. pint would evaluate any arithmetic it is handed.
FACTOR = re.compile(r"\s*([/*.·]?)\s*([^\W\d]+|°|%|(?<![^\s])1(?!\d))(?:\s*(?:\^|\*\*)\s*)?(-?\d)?")
SPELLINGS = {"deg": "degree", "degrees": "degree", "°": "degree", "º": "degree", "-": "1", "": "1"}
PLAIN_CHARACTERS = str.maketrans("²³¹⁻−", "231--")


@functools.cache
def registry() -> Any:
    import pint

    return pint.UnitRegistry()


def parse_unit(text: str) -> Any:
    """A pint unit from `km/s`, `km s-1` or `km2 / s2`; None if it is no unit."""
    factors = list(FACTOR.finditer(text))
    if "".join(factor[0] for factor in factors) != text:
        return None
    unit = registry().dimensionless
    for operator, word, power in (factor.groups() for factor in factors):
        try:
            base = registry().Unit(SPELLINGS.get(word, word).removeprefix("1"))
        except Exception:  # pint raises half a dozen kinds
            return None
        unit *= base ** (int(power or 1) * (-1 if operator == "/" else 1))
    return unit


@functools.lru_cache(maxsize=256)
def conversion_factor(source: str, target: str) -> float | None:
    """What to multiply by to go from one unit to another; None if they measure different things."""
    source = source.strip().translate(PLAIN_CHARACTERS)
    if SPELLINGS.get(source, source) == SPELLINGS.get(target, target):
        return 1.0
    wanted = parse_unit(target)
    # Capitals are a last resort, since "Mm" is not "mm".
    for unit in (parse_unit(source), parse_unit(source.lower())):
        if unit is None or wanted is None:
            continue
        # pint takes an angle for a pure number, but its root unit gives it away.
        same_sort = registry().get_root_units(unit)[1] == registry().get_root_units(wanted)[1]
        if same_sort and registry().convert(0.0, unit, wanted) == 0:
            return float(registry().convert(1.0, unit, wanted))
    return None


def convert(name: str, values: Any, source: str, target: str) -> Any:
    """Values of the input `name`, from one unit to another."""
    factor = conversion_factor(source, target)
    if factor is None:
        shown = f"{name} = {values:g} {source}" if np.ndim(values) == 0 else f"{name} in {source!r}"
        remedy = "it has no unit here" if target == "1" else f"use {target} or a unit of that kind"
        raise InputError(f"{shown} has the wrong unit; {remedy}")
    # Dividing by 1000 is exact where multiplying by 0.001 is not.
    divisor = round(1 / factor)
    if divisor > 1 and abs(divisor * factor - 1) < 1e-15:
        return values / divisor
    return values if factor == 1 else values * factor


def parse_quantity(name: str, text: str, unit: str) -> float:
    """A number in `unit` from text such as "500 m/s". Blank text is a missing value."""
    plain = text.strip().replace("−", "-")
    if not plain:
        return np.nan
    match = QUANTITY.fullmatch(plain)
    if match is None or re.match(r"[\d,.']", match[2]):
        example = "1500.5" if unit == "1" else f"1500.5 {unit}"
        raise InputError(f"{name} = {text!r} is not a number; write it like {example!r}")
    return convert(name, float(match[1]), match[2], unit) if match[2] else float(match[1])


def split_quantity(value: Any) -> tuple[Any, str | None]:
    """The magnitude and unit of a pint or astropy Quantity; anything else has no unit."""
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        return value.magnitude, f"{value.units:~C}"
    if hasattr(value, "to_value") and hasattr(value, "unit"):
        return value.value, str(value.unit)
    return value, None
