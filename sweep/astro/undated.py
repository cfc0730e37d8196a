"""Giving a real body and a date to a plan that has no dates."""

from typing import Any

import numpy as np
import xarray as xr

from ..errors import InputError
from ..formats.cf_time import TIME_SCALES, seconds_of
from ..formats.result_format import recorded_study
from ..formats.tdb import DAY, tdb_offset
from ..inputs.dates.read import parse_date
from .bodies import BODIES, BODY

MICROSECOND, YEAR = np.timedelta64(1, "us"), 365.25 * DAY


def center_of(plan: xr.Dataset, action: str) -> str:
    """Return the name of a plan's central body, or raise if it has none."""
    name = str(plan["body"].values) if "body" in plan else BODY[0].default
    if name == BODY[0].unitless:
        raise InputError(
            f"a plan in canonical units has no real body, so it cannot be {action}; name a body, "
            'as in body="earth"'
        )
    if "mu" in recorded_study(plan).get("inputs", ()) or plan["mu"] != BODIES[name].mu:
        raise InputError(
            f"a body given by mu has no name, so its plan cannot be {action}; give it as in "
            'body="mars"'
        )
    return name


def read_epoch(epoch: Any) -> np.datetime64:
    """Return the epoch as a date in TDB, or raise if it is missing."""
    date, scale = (np.datetime64("NaT"), "") if epoch is None else parse_date("epoch", epoch)
    if np.isnat(date):
        remedy = 'give its first burn an epoch, as in epoch="2030-01-01" or --epoch 2030-01-01'
        raise InputError(f"this plan has no date; {remedy}")
    shift = tdb_offset(seconds_of(np.array(date)), np.array(TIME_SCALES.index(scale or "tdb")))
    return add_seconds(date, float(shift))


def add_seconds(date: np.datetime64, seconds: float) -> np.datetime64:
    """Return a date plus some seconds, or raise if a message could not hold the result."""
    moved = date + MICROSECOND * round(min(max(seconds, -2e4 * YEAR), 2e4 * YEAR) * 1e6)
    if not np.datetime64("0001-01-01") <= moved < np.datetime64("10000-01-01"):
        remedy = "give it an epoch and limits that keep it within them"
        raise InputError(
            "a CCSDS message can hold only the years 1 to 9999, and this plan goes outside them; "
            f"{remedy}"
        )
    return moved
