"""Turning the marks on an input's dates, such as UTC,
into the input that holds their time scale.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ...formats.cf_time import SCALE_SUFFIX
from ..declarations import Input
from .read import SCALES, make_variable, read_value


def add_time_scales(
    inputs: dict[str, xr.Variable], raw: Mapping[str, Any], declared: Mapping[str, Input]
) -> None:
    """Add a time scale input for each date that is marked with a scale other than the default.

    The date itself stays as it was written, so that `.sel` finds it.
    """
    for name in [name for name, variable in inputs.items() if SCALES in variable.attrs]:
        scales, spec = np.asarray(inputs[name].attrs.pop(SCALES)), declared[name + SCALE_SUFFIX]
        marks = make_variable(inputs[name].dims if scales.ndim else (), scales, {})
        own = raw[name].coords if isinstance(raw[name], xr.DataArray) else {}
        if spec.name in own and spec.name not in inputs:  # these dates are a result's
            inputs[spec.name] = read_value(spec, own[spec.name], False, from_table=True)
        unmarked = inputs.get(spec.name)
        if np.isin(scales, ["", spec.default if unmarked is None else ""]).all():
            continue
        merged = marks.where(marks != "", spec.default if unmarked is None else unmarked)
        inputs[spec.name] = read_value(spec, merged, False, from_table=True)
