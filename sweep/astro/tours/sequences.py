"""The input `via`: the planets of a tour's flybys, in order."""

import itertools
import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from dvsweep.kernels.tours.nodes import MOST_FLYBYS

from ...errors import InputError, unknown
from ...inputs.declarations import CHOICE, Input, Rule, TableHints
from ..bodies import PLANETS

FLYBY_PLANETS = PLANETS[: PLANETS.index("pluto")]
BASE = len(FLYBY_PLANETS) + 1  # a sequence's code has a digit for each flyby, the first lowest
DIRECT = "none"
MOST_SEQUENCES = 2000
EXAMPLE = '{"bodies": ["venus", "earth"], "max_flybys": 3}'


def planet_of(name: Any) -> str:
    """Return a flyby's planet in lower case, or raise if it is none of the eight."""
    if (word := str(name).strip().lower()) not in FLYBY_PLANETS:
        raise unknown("a planet for a flyby in via", str(name), FLYBY_PLANETS)
    return word


class SequenceSpelling:
    """The words of `via`, which are planets joined by hyphens."""

    def read(self, text: str) -> str:
        if text.strip().lower() == DIRECT:
            return DIRECT
        if "," in text and "-" in text:
            raise InputError(
                f"via = {text!r} has both commas and hyphens; for several sequences, give a list, "
                "as in via=[none,venus-earth]"
            )
        names = re.split(r"[-–>→,_\s]+", text.strip())
        planets = list(map(planet_of, names[: MOST_FLYBYS + 1]))
        if len(names) > MOST_FLYBYS:
            raise InputError(
                f"via has {len(names)} flybys, and a tour can have at most {MOST_FLYBYS}; list "
                "only the planets between the origin and the target"
            )
        return "-".join(planets)

    def expand(self, description: Mapping[str, Any]) -> list[str]:
        """Return every sequence of up to `max_flybys` of the `bodies`, the shortest first."""
        bodies, most = description.get("bodies"), description.get("max_flybys", "")
        is_count = isinstance(most, numbers.Integral) and not isinstance(most, bool)
        if len(description) != 2 or not (is_count and isinstance(bodies, list | tuple) and bodies):
            raise InputError(f"to try every sequence, write via like {EXAMPLE}")
        planets = list(dict.fromkeys(map(planet_of, bodies)))
        if not 0 <= most <= MOST_FLYBYS:
            raise InputError(f"via has max_flybys = {most}; it must be from 0 to {MOST_FLYBYS}")
        check_count(sum(len(planets) ** n for n in range(most + 1)))
        every = (s for n in range(most + 1) for s in itertools.product(planets, repeat=n))
        return ["-".join(sequence) or DIRECT for sequence in every]

    def code_of(self, word: str) -> int:
        names = [] if word == DIRECT else word.split("-")
        if len(names) > MOST_FLYBYS or not set(names) <= set(FLYBY_PLANETS):
            return -1
        return sum((FLYBY_PLANETS.index(name) + 1) * BASE**n for n, name in enumerate(names))

    def word_of(self, code: int) -> str:
        return "-".join(FLYBY_PLANETS[p] for p in planets_in(np.array(code)) if p >= 0) or DIRECT


def check_count(count: int) -> None:
    """Raise if a run has too many sequences."""
    if count > MOST_SEQUENCES:
        raise InputError(
            f"via has {count:,} sequences, and a run can have at most {MOST_SEQUENCES:,}; use "
            "fewer bodies or a lower max_flybys"
        )


def planets_in(codes: np.ndarray) -> list[np.ndarray]:
    """Return each flyby's index in FLYBY_PLANETS, which is -1 after a sequence has ended."""
    whole = np.where(codes >= 0, codes, 0).astype(int)
    return [np.asarray(whole // BASE**n % BASE - 1) for n in range(MOST_FLYBYS)]


VIA = Input(
    "via",
    CHOICE,
    "planets of the flybys",
    Rule(
        lambda code: code >= 0,
        f'"{DIRECT}", or up to {MOST_FLYBYS} planets in order, as in "venus-earth-earth"',
    ),
    note=f'up to {MOST_FLYBYS} in order, as in "venus-earth-earth", or "{DIRECT}"; {EXAMPLE} is an '
    "axis of every such sequence",
    spelling=SequenceSpelling(),
    table_hints=TableHints("sequence flybys flyby_sequence", hints="route"),
)
