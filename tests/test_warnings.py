"""A warning points at the user's own line, by whichever way it was reached."""

import warnings

import pytest
import xarray as xr

import dvsweep

BAD_CELL = {"altitude": [300, -5], "vinf": 3}
LEG = {"target": "mars", "departure": "2026-11-01"}
CALLS = {
    "in memory": lambda: dvsweep.tangent_escape(**BAD_CELL),
    "one case": lambda: dvsweep.bielliptic_break_even(intermediate_ratio=2),
    "a study": lambda: dvsweep.run(dvsweep.Study("tangent_escape", BAD_CELL)),
    "to disk": lambda: dvsweep.run(dvsweep.Study("tangent_escape", BAD_CELL), "out.nc").close(),
    "an input": lambda: dvsweep.launch_window(**LEG, cruise_time=[300]),
    "a window": lambda: dvsweep.tangent_escape(
        cases=dvsweep.launch_window(**LEG, cruise_time=["300 days"], outputs="c3"),
        body="venus",
        altitude=300,
    ),
    "a cached property": lambda: dvsweep.tangent_escape(
        cases=xr.Dataset({"name": ("case", [f"n{n}" for n in range(100_001)])}).assign(
            vinf=("case", [3.0] * 100_001)
        ),
        altitude=300,
        minimize="dv",
        over="case",
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_warning_names_the_callers_file(folder, name):
    with warnings.catch_warnings(record=True, action="always") as caught:
        CALLS[name]()
    ours = [each for each in caught if issubclass(each.category, UserWarning)]
    assert {each.filename for each in ours} == {__file__}
