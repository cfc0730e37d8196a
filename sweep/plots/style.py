"""Colours that colour-blind readers can tell apart, and the styling that all plots share."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import dates, patheffects, ticker
from matplotlib.patches import Patch

from dvsweep.kernels.status import NAMES

from .data import escape_math, value_text

# Okabe and Ito's palette.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
STYLES = ("solid", "dashed", "dotted", "dashdot")
DATES = ["%Y", "%b\n%Y", "%d %b\n%Y", "%H:%M\n%d %b", "%H:%M", "%H:%M:%S"]  # by the ticks' spacing
HALO: list[Any] = [patheffects.withStroke(linewidth=2.2, foreground="white")]
# Unsolved cells, by status.
GREYS = ("none", "#f2f2f2", "#bdbdbd", "#6b5b4d", "#8f8f8f", "#d9d9d9", "#404040", "#ffffff")

Legend = dict[str, Any]  # from label to handle


def as_numbers(values: np.ndarray) -> np.ndarray:
    """Return numbers or dates as Matplotlib's floats, with NaN for a missing date."""
    return dates.date2num(values) if values.dtype.kind == "M" else values.astype(float)


def number_text(number: float, is_date: bool) -> str:
    """Format one of Matplotlib's floats as a number or as a date."""
    if is_date:
        return f"{dates.num2date(number):%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return f"{number:.6g}"


def positions(array: xr.DataArray) -> np.ndarray:
    """Return values as Matplotlib's floats: dates as days, and words as 0, 1, 2 and so on."""
    is_numeric = array.dtype.kind in "fiuM"
    return as_numbers(array.values) if is_numeric else np.arange(float(array.size))


def label_ticks(axis: Any, places: np.ndarray, words: list[str]) -> None:
    """Label as many places as fit. Long words along x are stood on end."""
    is_upright = axis.axis_name == "x" and max(map(len, words)) * min(len(words), 12) > 90
    step = -(-len(words) // (30 if axis.axis_name == "y" or is_upright else 12))
    axis.set_ticks(places[::step], words[::step], rotation=90 * is_upright)


def format_axis(axis: Any, array: xr.DataArray, scale: str) -> None:
    """Give an axis ticks that suit its values: dates, words, angles or numbers."""
    values = positions(array)
    if array.dtype.kind == "M":
        locator = dates.AutoDateLocator(minticks=4, maxticks=7)
        axis.set_major_locator(locator)
        axis.set_major_formatter(
            dates.ConciseDateFormatter(
                locator, formats=DATES, zero_formats=DATES, show_offset=False
            )
        )
    elif array.dtype.kind not in "fiu":
        label_ticks(axis, values, [escape_math(value_text(word)) for word in array.values])
    elif scale == "log":
        axis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    elif array.attrs.get("units") == "degree" and 170 < np.ptp(axis.get_view_interval()) < 800:
        axis.set_major_locator(
            ticker.MultipleLocator(30 if np.ptp(axis.get_view_interval()) < 250 else 60)
        )
    else:
        axis.get_major_formatter().set_useOffset(False)


def status_patch(legend: Legend, code: int) -> None:
    """Add the shading for cells with this status to the legend."""
    legend[f"no value: {NAMES[code]}"] = Patch(
        facecolor=GREYS[code], edgecolor="0.4", linewidth=0.5
    )
