"""`dvsweep.launch_period`: the run of departure days whose worst day is best.

The result is read one slab at a time, so it need not fit in memory.
"""

import json
import numbers
import os
from typing import NamedTuple

import numpy as np
import xarray as xr

from dvsweep.kernels.status import NOT_COMPUTED, OK

from .errors import CellWarning, InputError, NoSolutionError, unknown, warn
from .formats.result_format import LATEST_FORMAT, PERIOD, PERIOD_MAP, SENSES, recorded_study
from .formats.tdb import DAY
from .pareto_front import KEPT_ATTRS, cells_at, is_input, status_all_ok, study_of, times_as_seconds
from .plots.porkchops import SECOND_AXES, second_axis
from .storage.open_result import open_result
from .storage.summary import criterion_of, slabs

SLAB = 2**20
MAP_SIDE = 150  # the most cells along each axis of the porkchop that a period keeps for its plot
# The inputs that cannot change once a mission is on the pad.
HARDWARE = ("origin", "target", "via", "launcher", "isp", "thrust", "initial_mass", "final_mass")


class DailyBest(NamedTuple):
    """The best cell for each departure day (rows) and each group of arrivals (columns)."""

    days: np.ndarray  # since 1970
    costs: np.ndarray  # signed so that less is better, and inf where no cell is solved
    cells: np.ndarray  # flat indices into the result


def launch_period(
    result: "xr.Dataset | str | os.PathLike[str]",
    days: int = 20,
    minimize: str | None = None,
    maximize: str | None = None,
    fixed_arrival: bool = False,
) -> xr.Dataset:
    """Return the run of departure dates, `days` long counting both ends, whose worst day is best.

    `result` is a Dataset or the path of a stored result. Each day takes its best cell by the output
    that `minimize` or `maximize` names. If neither is given, that is the highest `final_mass`,
    `launch_margin` or `launch_mass`, or else the least `dv` or `c3`. With `fixed_arrival`, all days
    arrive on one date. The cells are returned along `departure`, with every output and input.
    """
    if isinstance(result, xr.DataArray):
        raise InputError("launch_period takes a whole result or its path, not one of its variables")
    if not isinstance(result, xr.Dataset):
        with open_result(result) as stored:
            return launch_period(stored, days, minimize, maximize, fixed_arrival)
    key, name = read_criterion(result, minimize, maximize)
    check_request(result, days, fixed_arrival)
    data = result if "status" in result else result.assign(status=status_all_ok(result, [name]))
    cells = best_run(daily_best(data, name, SENSES[key], fixed_arrival), int(days), fixed_arrival)
    period = xr.Dataset(cells_at(data, cells))
    period = period.set_coords([each for each in period.data_vars if is_input(data, each)])
    if not period["departure"].ndim:
        period = period.assign_coords(departure=period["departure"].expand_dims("case"))
    period = period.swap_dims(case="departure")
    warn_if_unflyable(period)
    asked = {key: name, "days": int(days), "fixed_arrival": bool(fixed_arrival)}
    period.attrs = {each: result.attrs[each] for each in KEPT_ATTRS if each in result.attrs}
    period.attrs |= {"dvsweep_format": LATEST_FORMAT, PERIOD: json.dumps(asked)}
    period.attrs |= porkchop_attrs(data, name, SENSES[key])
    study = recorded_study(result)
    return period.assign_attrs(study=study_of(period, study)) if study else period


def read_criterion(
    result: xr.Dataset, minimize: str | None, maximize: str | None
) -> tuple[str, str]:
    """Return "minimize" or "maximize", and the name of the variable that ranks the cells."""
    if minimize and maximize:
        raise InputError("minimize and maximize are both given; keep one")
    if not (minimize or maximize):
        name, sense = criterion_of(result)
        minimize, maximize = (name, None) if sense > 0 else (None, name)
    key, name = ("minimize", minimize) if minimize else ("maximize", maximize)
    if not isinstance(name, str) or name not in result.variables or name == "status":
        raise unknown("a variable of this result", name, map(str, result.variables))
    if result[name].dtype.kind not in "fiubMm":
        raise InputError(f"{name} is text; rank the cells by a number or a date")
    if not result[name].ndim and result["departure" if "departure" in result else name].ndim:
        raise InputError(f"{name} is the same in every cell; rank the cells by an output")
    return key, name


def warn_if_unflyable(period: xr.Dataset) -> None:
    """Warn if a period changes its mission from day to day, or if the launcher is too small."""
    for name in (name for name in HARDWARE if name in period.coords):
        if np.unique(period[name].values).size > 1:
            warn(
                f"{name} changes within the period, since each day takes its best cell; to hold "
                f"it, pick one value first, as in result.sel({name}=...)"
            )
    if "launch_margin" in period and (short := int((period["launch_margin"] < 0).sum())):
        warn(
            f"the spacecraft is too heavy for the launcher on {short} of the period's days; run "
            'the study with subject_to={"launch_margin": {"min": 0}}'
        )


def check_request(result: xr.Dataset, days: int, fixed_arrival: bool) -> None:
    """Raise unless the options are valid, and the result has the dates that they need."""
    if isinstance(days, bool) or not isinstance(days, numbers.Real) or days < 1 or days % 1:
        raise InputError(f"days = {days!r} must be a whole number, 1 or more")
    if not isinstance(fixed_arrival, bool | np.bool_):
        raise InputError(f"fixed_arrival = {fixed_arrival!r} must be true or false")
    if "departure" not in result.variables or result["departure"].dtype.kind != "M":
        raise InputError("this result has no departure dates; give one of mission or launch_window")
    if fixed_arrival and not {*SECOND_AXES} & set(result.variables):
        raise InputError("fixed_arrival needs a result that has arrival, cruise_time or total_time")


def day_numbers(data: xr.Dataset, name: str) -> xr.Variable:
    """Return the day since 1970 on which each cell departs or arrives, or NaN if it has none."""

    def seconds(name: str) -> xr.Variable:
        return xr.Variable(data[name].dims, times_as_seconds(data[name].values))

    is_stored, time = (
        name in data.variables,
        "total_time" if "total_time" in data else "cruise_time",
    )
    return (seconds(name) if is_stored else seconds("departure") + seconds(time)) // DAY


def distinct_days(data: xr.Dataset, name: str) -> np.ndarray:
    """Return, in order, every day on which some cell departs or arrives."""
    found = np.unique(
        np.concatenate([np.unique(day_numbers(s, name)) for _, s in slabs(data, SLAB)])
    )
    return found[np.isfinite(found)]


def daily_best(data: xr.Dataset, name: str, sense: int, fixed_arrival: bool) -> DailyBest:
    """Return the best cell of each day, and with `fixed_arrival` of each day of arrival too."""
    days = distinct_days(data, "departure")
    arrivals = distinct_days(data, "arrival") if fixed_arrival else np.zeros(1)
    costs = np.full(days.size * arrivals.size, np.inf)
    cells, first, unreached = np.zeros(costs.size, np.int64), 0, 0
    for _, slab in slabs(data, SLAB):
        status = slab["status"].variable.compute()

        def flat(variable: xr.Variable, status: xr.Variable = status) -> np.ndarray:
            return variable.set_dims(dict(status.sizes)).values.ravel()

        values = sense * times_as_seconds(flat(slab[name].variable)).astype(float)
        leaving = flat(day_numbers(slab, "departure"))
        arriving = flat(day_numbers(slab, "arrival")) if fixed_arrival else 0 * leaving
        solved = np.flatnonzero((flat(status) == OK) & np.isfinite(values + leaving + arriving))
        keys = days.searchsorted(leaving[solved]) * arrivals.size
        keys += arrivals.searchsorted(arriving[solved])
        values, before = values[solved], costs[keys]
        np.minimum.at(costs, keys, values)
        is_best = (values == costs[keys]) & (values < before)
        cells[keys[is_best][::-1]] = first + solved[is_best][::-1]  # the first of a tie is kept
        first, unreached = first + status.size, unreached + int((status == NOT_COMPUTED).sum())
    if unreached:
        warn(f"the run is unfinished, so {unreached} of {first} cells are left out", CellWarning)
    shape = days.size, arrivals.size
    return DailyBest(days, costs.reshape(shape), cells.reshape(shape))


def best_run(best: DailyBest, days: int, fixed_arrival: bool) -> np.ndarray:
    """Return the flat indices of the best run's cells. Of equally good runs, it is the earliest."""
    gaps = np.diff(best.days)
    step = np.sort(gaps)[(gaps.size - 1) // 2] if gaps.size else 1
    if step > 1:
        warn(
            f"the departures are {step:g} days apart, so the days between them are not checked, "
            "and the period may be longer than you asked; for an exact period, give departure a "
            'step of "1 day"'
        )
    # A step that is not whole days gives gaps of two lengths. A longer one separates two windows.
    runs, longest_gap = [], step + 1 if step > 1 else step
    for start, stop in enumerate(best.days.searchsorted(best.days + days - 1) + 1):
        if stop <= best.days.size and (gaps[start : stop - 1] <= longest_gap).all():
            worst = best.costs[start:stop].max(axis=0)
            runs.append(
                (worst.min(initial=np.inf), start, stop, worst.argmin() if worst.size else 0)
            )
    if not runs:
        raise InputError(
            f"the departures do not cover {days} days in a row; give more, or fewer days"
        )
    cost, start, stop, column = min(runs)
    if cost == np.inf:
        shared = " with one arrival date" * fixed_arrival
        other = ", or give an axis of arrival dates that every day shares" * fixed_arrival
        raise NoSolutionError(
            f"no run of {days} days has a solved cell on every day{shared}; ask for fewer days, "
            f"or loosen the bounds{other}"
        )
    return best.cells[start:stop, column]


def porkchop_attrs(data: xr.Dataset, name: str, sense: int) -> dict[str, np.ndarray]:
    """Return a coarse porkchop of the criterion as attributes, for the period's plot."""
    if (second := second_axis(data)) is None or data[name].dtype.kind != "f":
        return {}
    axes = ("departure", second)
    coarse = data.isel({dim: slice(None, None, -(-data.sizes[dim] // MAP_SIDE)) for dim in axes})
    least = np.full([coarse.sizes[dim] for dim in axes], np.nan)
    for region, slab in slabs(coarse, SLAB):
        sizes, places = slab["status"].sizes, dict(zip(coarse["status"].dims, region, strict=True))
        values = sense * slab[name].variable.set_dims(dict(sizes)).transpose(*axes, ...).values
        part = least[places[axes[0]], places[axes[1]]]
        np.fmin(part, np.fmin.reduce(values.reshape(*part.shape, -1), axis=-1), out=part)
    attrs = {PERIOD_MAP + dim: times_as_seconds(coarse[dim].values) for dim in axes}
    return attrs | {PERIOD_MAP + "values": (sense * least).ravel().astype(np.float32)}
