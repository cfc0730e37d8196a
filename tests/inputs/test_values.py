import datetime
import inspect
import pydoc

import astropy.units as u
import numpy as np
import pint
import pytest
import xarray as xr
from support import MU, along

import dvsweep

LEO = {"altitude": 300}


def dv(**inputs):
    return dvsweep.tangent_escape(**inputs).dv.values


@pytest.mark.parametrize(
    "vinf",
    [
        3,
        "3",
        "3000 m/s",
        "3km/s",
        "3 KM/S",
        "10800 km/h",
        "3e3 m s-1",
        np.float32(3),
        3000 * u.m / u.s,
        pint.Quantity(3000, "m/s"),
        [3000] * u.m / u.s,
        ["3000 m/s", 3, pint.Quantity(3, "km/s"), 3000 * u.m / u.s],
        xr.DataArray([3000], dims="x", attrs={"units": "m/s"}),
    ],
    ids=repr,
)
def test_units_are_converted(vinf):
    radius = 6678.137
    np.testing.assert_allclose(
        dv(**LEO, vinf=vinf), np.sqrt(9 + 2 * MU / radius) - np.sqrt(MU / radius), rtol=1e-14
    )


def test_angles_times_and_energies_are_converted():
    plain = dv(period=86400, eccentricity=0.3, vinf=2, right_ascension=90)
    other = dv(
        period="1 day", eccentricity="30 %", c3="4e6 m^2/s^2", right_ascension=np.pi / 2 * u.rad
    )
    assert other == pytest.approx(plain)
    assert (
        dv(
            period=datetime.timedelta(days=1),
            eccentricity=0.3,
            c3="4 km²/s²",
            right_ascension="90°",
        )
        == plain
    )
    assert dv(period=86400, eccentricity=0.3, vinf_y=2) == pytest.approx(plain)


def test_ranges_include_their_stop_and_land_on_round_numbers():
    axes = {
        "eccentricity": {"start": 0, "stop": 0.9, "step": 0.1},
        "vinf": {"start": "100 m/s", "stop": 10, "count": 3, "scale": "log"},
        "right_ascension": {"start": 10, "stop": 0, "step": -4},
    }
    result = dvsweep.tangent_escape(periapsis_altitude=300, **axes)
    assert result.eccentricity.values.tolist() == [n / 10 for n in range(10)]
    assert result.vinf.values == pytest.approx([0.1, 1, 10])
    assert result.right_ascension.values.tolist() == [10, 6, 2]


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"radius": 500}, "radius = 500 km is inside Earth; did you mean altitude?"),
        ({"radius": [500, 600]}, "no cell has valid inputs"),
        ({"altitude": -5}, "altitude = -5 km is under the surface"),
        (
            {"periapsis_altitude": 300, "eccentricity": 1},
            "eccentricity = 1 must be at least 0 and below 1",
        ),
        ({"semi_major_axis": 7000, "eccentricity": 0.5}, "put the periapsis inside Earth"),
        ({"periapsis_radius": 9000, "apoapsis_radius": 8000}, "do not describe any ellipse"),
        (LEO | {"radius": 7000}, "give the same thing twice"),
        (LEO | {"eccentricity": 0.1}, "given twice over"),
        ({"periapsis_altitude": 300}, "not fixed"),
        ({}, "the orbit is missing; give radius or altitude"),
        (LEO | {"vinf": -1}, "vinf = -1 km/s must be finite and not negative"),
        (LEO | {"vinf": np.nan}, "vinf = nan is missing"),
        (LEO | {"vinf": None}, "the target is missing"),
        (LEO | {"c3": 9}, "twice"),
        (LEO | {"vinf_x": 1}, "twice"),
        (LEO | {"declination": 5}, "use the problem `escape`"),
        (LEO | {"vinf": "3 km"}, "vinf = 3 km has the wrong unit; use km/s"),
        (LEO | {"vinf": 3 * u.kg}, "wrong unit"),
        (LEO | {"vinf": "3 km**9**9**9"}, "wrong unit"),
        (LEO | {"right_ascension": "3 percent"}, "wrong unit"),
        (LEO | {"vinf": "3,5"}, "not a number"),
        (LEO | {"vinf": True}, "not a number"),
        (LEO | {"vinf": []}, "empty axis"),
        (LEO | {"vinf": np.ones((2, 2))}, "DataArray"),
        (LEO | {"vinf": {"start": 1, "stop": 2, "step": 0}}, "not zero"),
        (LEO | {"vinf": {"start": 1, "stop": 2, "step": -1}}, "change its sign"),
        (LEO | {"vinf": {"start": 1, "stop": 2, "cuont": 3}}, "did you mean count?"),
        (LEO | {"vinf": {"start": 1, "stop": 2, "count": 1e15}}, "1e+15 values (8 PB)"),
        (LEO | {"vinf": {"start": 0, "stop": 2, "count": 3, "scale": "log"}}, "cannot reach 0"),
        ({"altitde": 300}, "did you mean altitude?"),
        (LEO | {"body": "erth"}, "did you mean earth?"),
        (LEO | {"body": "earth", "mu": 1}, "twice"),
        (LEO | {"mu": 4e5}, "needs a surface, but this body has none; give radius, or body_radius"),
        ({"body": "canonical", "radius": "1 km"}, "no unit here"),
        ({"body": ["canonical", "earth"], "radius": 7000}, "separately"),
        (LEO | {"outputs": ["burn_anomoly"]}, "did you mean burn_anomaly?"),
        (LEO | {"workers": 0}, "1 or more"),
        ({"altitude": along([1, 2]), "vinf": along([1, 2, 3])}, "equally long"),
        ({"altitude": along([1, 2], "eccentricity")}, "named after an input"),
    ],
)
def test_bad_input_names_the_cause_and_the_remedy(inputs, words):
    with pytest.raises(dvsweep.InputError) as error:
        dvsweep.tangent_escape(**{"vinf": 3} | inputs)
    assert words in str(error.value)


@pytest.mark.parametrize("method", ["closed_form", "secant"])
def test_a_bad_value_costs_its_cell_and_one_warning(method):
    inputs = {
        "periapsis_altitude": along([300, np.nan, 300, 300, -1, 300, 300]),
        "eccentricity": along([0.1, 0.1, 1.0, 0.1, 0.1, 0.1, 0.1]),
        "vinf": along([3, 3, 3, -3, 3, 3, 3]),
        "declination": along([0, 0, 0, 0, 0, 0.0011, 0.0009]),
    }
    with pytest.warns(dvsweep.CellWarning) as caught:
        result = dvsweep.tangent_escape(**inputs, method=method, outputs="all")
    assert result.status.values.tolist() == [0, 1, 2, 2, 3, 4, 0]
    assert len(caught) == 1
    assert "1 missing_input, 2 invalid_input, 1 below_surface, 1 out_of_plane" in str(
        caught[0].message
    )
    for name in result.drop_vars("status"):
        assert (result[name].isnull() == (result.status != 0)).all()
    assert float(result.dv[6]) == pytest.approx(float(result.dv[0]), rel=1e-14)


def test_overflow_is_a_status_and_not_a_silent_nan():
    with pytest.warns(dvsweep.CellWarning):
        assert dvsweep.tangent_escape(**LEO, vinf=[3, 1e200]).status.values.tolist() == [0, 6]


def test_inputs_show_in_help_and_in_the_signature():
    assert "periapsis_altitude" in inspect.signature(dvsweep.tangent_escape).parameters
    assert "hyperbolic excess speed" in pydoc.render_doc(dvsweep.tangent_escape)
    assert "hohmann" in dir(dvsweep)
