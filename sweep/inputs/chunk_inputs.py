"""The inputs of one chunk as a problem sees them, and the faults found in them."""

import contextlib
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dvsweep.kernels.status import BELOW_SURFACE, INFEASIBLE, INVALID_INPUT, MISSING_INPUT

from ..errors import InputError
from ..formats.cf_time import date_text
from .declarations import CHOICE, DATE, FREE, Input
from .values.choices import word_for

# The key of an array that travels with the inputs, and holds each cell's status in a result that
# was given as cases. No input can have this name.
EARLIER_STATUS = "earlier status"
COUNT = "{count}"  # in a caution, this stands for the number of cells that it is about
# The statuses that carry over from there, since no value could have been given for those cells.
CARRIED_OVER = {
    INFEASIBLE: "was infeasible, or outside the bounds of subject_to,",
    BELOW_SURFACE: "passed under the surface",
}


@dataclass(frozen=True)
class Fault:
    """A reason why some cells get a status instead of a value."""

    where: np.ndarray
    status: int
    message: str  # each $name stands for that input's name and value
    input_name: str = ""  # set if the fault is one input's own value


class ChunkInputs:
    """The inputs of one chunk, and the faults found in them so far.

    Each input is an array that is only as large as its own axes, and they broadcast against each
    other.
    """

    def __init__(
        self,
        declared: Mapping[str, Input],
        arrays: Mapping[str, np.ndarray],
        canonical: bool,
        wanted: Collection[str],
        context: Mapping[str, Any],
    ) -> None:
        arrays = dict(arrays)
        earlier = arrays.pop(EARLIER_STATUS, None)
        self.declared, self.arrays, self.canonical = declared, arrays, canonical
        self.wanted = wanted  # the outputs that were asked for
        self.context = context  # what the problem found out when it read the study
        self.faults: list[Fault] = []
        self.cautions: list[tuple[np.ndarray, str]] = []
        for status, reason in CARRIED_OVER.items() if earlier is not None else ():
            for name, values in arrays.items():
                message = f"the cases have no {name} for a cell that {reason} in their own run"
                self.reject(np.isnan(values) & (earlier == status), status, message)
        for name, values in arrays.items():
            self.reject(
                np.isnan(values), MISSING_INPUT, f"${name} is missing; give it a value", name
            )
        for name, values in arrays.items():
            rule = declared[name].rule
            self.reject(~rule.holds(values), INVALID_INPUT, f"${name} must be {rule.text}", name)

    def __contains__(self, name: str) -> bool:
        return name in self.arrays

    def __getitem__(self, name: str) -> np.ndarray:
        """Return an input's values, or its default if it was not given."""
        if name in self.arrays:
            return self.arrays[name]
        spec = self.declared[name]
        if spec.default is None:
            raise InputError(f"{name} is missing; give the {spec.long_name}")
        return np.array(float(spec.choices.index(spec.default) if spec.choices else spec.default))

    def is_free(self, name: str) -> bool:
        """Return whether the problem is to choose this input's value and report it as an output."""
        return self.declared[name].may_be_free and name in self.wanted

    def one_of(self, *names: str) -> str | None:
        """Return which of these alternative inputs was given, or None. Raise if several were."""
        present = [name for name in names if name in self]
        if len(present) > 1:
            shown = " and ".join(self.show(name) for name in present)
            raise InputError(f"{shown} give the same thing twice; keep one of them")
        return present[0] if present else None

    def reject(self, where: Any, status: int, message: str, input_name: str = "") -> None:
        """Give the cells `where` a status instead of a value. A cell keeps its first fault.

        In `message`, each $name is replaced by that input's name and value.
        """
        if where.any() if where.ndim else where:  # a reduction is slow, for one value
            self.faults.append(Fault(np.asarray(where), status, message, input_name))

    def caution(self, where: Any, message: str) -> None:
        """Have the run warn once, if any of the cells `where` is solved and within the bounds."""
        if where.any():
            self.cautions.append((np.asarray(where), message))

    @contextlib.contextmanager
    def ignore_faults(self, names: Collection[str], where: Any) -> Iterator[None]:
        """Ignore faults in the cells `where`, which do not use the inputs with these names.

        That covers the faults of those inputs' own values, and every fault found inside the block.
        """
        count_before = len(self.faults)
        yield
        faults, self.faults = self.faults, []
        for number, fault in enumerate(faults):
            is_ignored = number >= count_before or fault.input_name in names
            cells = fault.where & ~where if is_ignored else fault.where
            self.reject(cells, fault.status, fault.message, fault.input_name)

    def statuses(self) -> np.ndarray:
        """Return each cell's first fault, or 0, over only the axes that the faults depend on."""
        statuses = np.zeros((), np.uint8)
        for fault in reversed(self.faults):
            statuses = np.where(fault.where, np.uint8(fault.status), statuses)
        return statuses

    def explain(self) -> str:
        """Return the message of one fault, with the values that caused it.

        A fault that affects every cell is preferred.
        """
        fault = next((fault for fault in self.faults if fault.where.all()), self.faults[0])
        cell = np.unravel_index(np.argmax(fault.where), fault.where.shape)
        return re.sub(r"\$(\w+)", lambda match: self.show(match[1], cell), fault.message)

    def show(self, name: str, cell: tuple[Any, ...] = ()) -> str:
        """Return `name = value unit` for an input, at the given cell or else the first."""
        spec, values = self.declared[name], self[name]
        value = values[tuple(min(i, n - 1) for i, n in zip(cell, values.shape, strict=False))]
        value = np.ravel(value)[0]
        if spec.kind is CHOICE:
            return f"{name} = {word_for(spec, value)}" if value >= 0 else name
        if spec.kind is DATE:
            return name if np.isnan(value) else f"{name} = {date_text(int(value))}"
        unit = spec.kind.unit_in(self.canonical)
        return f"{name} = {value:.10g}" + ("" if unit == "1" or np.isnan(value) else f" {unit}")

    def show_all(self, cell: tuple[Any, ...]) -> str:
        """Return `name = value unit` for every input that has a value, at this cell."""
        specs = (spec for spec in self.declared.values() if not spec.names_files)
        known = (s.name for s in specs if s.name in self or s.default not in (None, FREE))
        return ", ".join(self.show(name, cell) for name in known)
