"""Units as the field writes them, and other libraries' quantities."""

import warnings

import astropy.units as u
import numpy as np
import pint
import pytest
import xarray as xr
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked

import dvsweep
from dvsweep.inputs.units.parse import SECONDS

PINT = pint.UnitRegistry()
DEFAULTS = {"altitude": 300, "vinf": 3}


def read(name, value):
    return dvsweep.tangent_escape(**DEFAULTS | {name: value})[name].values


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        *(("altitude", f"100 {unit}", 185.2) for unit in ("NM", "nmi", "nautical miles")),
        *(
            ("altitude", f"2 {unit}", 12756.274)
            for unit in ("R_E", "Re", "ER", "Earth radii", "R⊕")
        ),
        ("altitude", "1 Mm", 1000),
        ("altitude", "3.0D+02 KM", 300),
        ("vinf", "1 NM/s", 1.852),
        ("vinf", "3000 M/S", 3),
        ("altitude", 2 * u.R_earth, 12756.2),
        ("altitude", 1e12 * u.nm, 1),
        ("right_ascension", 2 * u.hourangle, 30),
        ("vinf", Column([3000], unit="m/s"), 3),
        ("vinf", xr.DataArray(PINT.Quantity([3000.0], "m/s"), dims="a"), 3),
    ],
)
def test_units(name, value, expected):
    np.testing.assert_allclose(read(name, value), expected, rtol=1e-14)


@pytest.mark.parametrize("unit", ["nm", "Nm", "pm", "fm", "angstrom", "Rm", "Em", "Ym", "a_0"])
def test_no_length_is_absurd(unit):
    with pytest.raises(dvsweep.InputError, match="nmi" if unit == "nm" else "wrong unit"):
        read("altitude", f"100 {unit}")


@pytest.mark.parametrize(
    "vinf",
    [
        MaskedColumn([3000, 4000], mask=[False, True], unit="m/s"),
        Masked([3000, 4000] * u.m / u.s, mask=[False, True]),
        PINT.Quantity(np.ma.array([3000, 4000], mask=[False, True]), "m/s"),
    ],
)
def test_masked_quantities(vinf):
    with pytest.warns(dvsweep.CellWarning, match="1 missing_input"):
        np.testing.assert_array_equal(read("vinf", vinf), [3, np.nan])


def test_pint_inside_a_dataset(table):
    speeds = PINT.Quantity([3000.0], "m/s")
    result = table(xr.Dataset({"vinf": ("case", speeds), "drift": ("case", speeds)}), altitude=300)
    assert (result.vinf.item(), result.drift.item(), result.drift.units) == (3, 3000, "m/s")


def test_a_bare_part_that_makes_a_range_absurd():
    for vinf in (
        {"start": "3000 m/s", "stop": "4000 m/s", "step": 500},
        {"start": 3000, "stop": "4000 m/s", "count": 3},
    ):
        with pytest.warns(UserWarning, match='did you mean "(500|3000) m/s"'):
            read("vinf", vinf)
    with warnings.catch_warnings(action="error"):
        assert read("vinf", {"start": "3000 m/s", "stop": "4000 m/s", "step": 0.5}).size == 3
        assert read("vinf", {"start": 0, "stop": "4000 m/s", "count": 3}).size == 3


@pytest.mark.parametrize(
    ("units", "km"),
    [
        (("R_J", "RJ", "Rjup", "R_Jupiter", "Jupiter radii"), u.R_jup.to("km")),
        (("R_sun", "R☉", "Rsun", "solar radii"), u.R_sun.to("km")),
        (("R_mars", "Mars radii"), 3396.19),
        (("R_moon", "lunar radii"), 1737.4),
        (("R_V", "R_venus"), 6051.8),
    ],
)
def test_a_bodys_radius_is_a_unit(units, km):
    assert read("altitude", [f"2 {unit}" for unit in units]) == pytest.approx(2 * km)


def test_a_radius_that_could_be_of_several_bodies_is_refused():
    with pytest.raises(dvsweep.InputError, match="R_moon and R_mars"):
        read("altitude", "2 R_M")


def test_a_sol_is_a_solar_day_of_mars():
    found = dvsweep.tangent_escape(body="mars", period=["4 sol", "1 sols"], eccentricity=0, vinf=3)
    assert found.period.values == pytest.approx(np.array([4, 1]) * (24 * 3600 + 39 * 60 + 35.244))


@pytest.mark.parametrize("unit", SECONDS)
def test_the_units_of_time_that_bypass_pint_agree_with_it(unit):
    found = dvsweep.tangent_escape(period=[f"9000 {unit}"], eccentricity=0, vinf=3).period.item()
    assert found == pint.Quantity(9000.0, unit).m_as("s")
