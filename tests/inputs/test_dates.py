"""Dates in the forms that the field writes, against astropy where a time scale is involved."""

import datetime
import warnings

import numpy as np
import pandas as pd
import pytest
from astropy.time import Time, TimeDelta
from astropy.utils import iers
from support import same_bits

import dvsweep

iers.conf.auto_download = False
TRIP = {"target": "mars", "cruise_time": "203 days"}
WINDOW = {"problem": dvsweep.launch_window, **TRIP}


def date_of(value):
    return str(dvsweep.launch_window(departure=value, **TRIP).departure.values.astype("M8[s]"))


@pytest.mark.parametrize(
    ("expected", "forms"),
    [
        ("2020-07-30T00:00:00", ["2020-Jul-30", "A.D. 2020-Jul-30 00:00:00.0000", "July 30, 2020"]),
        ("2020-07-30T00:00:00", ["JD 2459060.5", "MJD 59060", "59060 MJD", "MJD2000 7516"]),
        ("2020-07-30T00:00:00", ["30/07/2020", "07/30/2020", "20200730", "2020/7/30", "2020-212"]),
        ("2020-07-30T11:50:00", ["30 Jul 2020 11:50:00.000", "2020-212T11:50:00"]),
        ("2020-07-30T07:50:00", ["2020-07-30 7:50", "30-JUL-2020 7:50 AM", "2020-07-30T0750"]),
        ("2020-07-30T02:57:42", ["2020-07-30.1234", "2020-Jul-30.1234", "JD 2459060.6234"]),
        ("2000-01-01T12:00:00", ["ModJulian 21545", "serial 36526.5"]),
    ],
)
def test_forms(table, expected, forms):
    for form in forms:
        assert date_of(form) == expected, form
        assert table(f'departure / "{form}"', **WINDOW).departure.values == np.datetime64(expected)


@pytest.mark.parametrize(
    "text",
    [
        "departure [MJD] / 59060",
        "Departure (JD) / 2459060.5",
        "departure,name / MJD, / 59060,a",
        "departure;name / JD 2459060,5;a",
        "departure [ModJulian] / 29060.5",
        "departure_TDBModJulian / 29060.5",
        "departure [serial] / 44042",
        "departure [days since 2020-07-01] / 29",
    ],
)
def test_a_columns_unit_settles_a_number(table, text):
    assert table(text, **WINDOW).departure.values == np.datetime64("2020-07-30")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("departure / 59060", "row 2.*JD, MJD.*serial"),
        ("Launch Date / 44042", "row 2.*JD, MJD.*serial"),
        ("departure / 03/07/2020", "day or month first"),
        ("departure / 30/07/20", "two-digit year"),
        ("departure [UTC] / 2020-07-30 TDB", "both utc and tdb"),
        ("departure [MJD] / 2459060.5", "outside the ephemeris"),
    ],
)
def test_a_doubtful_date_is_refused(table, text, words):
    with pytest.raises(dvsweep.InputError, match=words):
        table(text, **WINDOW)


def test_a_bare_number_is_refused_anywhere(table):
    for call in (
        lambda: date_of(59060),
        lambda: date_of([59060.5]),
        lambda: table(pd.DataFrame({"departure": [59060]}), **WINDOW),
    ):
        with pytest.raises(dvsweep.InputError, match="JD, MJD"):
            call()


def test_gmats_count_is_never_taken_for_mjd(table):
    text = "Sat.TDBModJulian / 29060.5"
    result = table(text, options={"columns": {"Sat.TDBModJulian": "departure"}}, **WINDOW)
    assert result.departure.values == np.datetime64("2020-07-30")
    with pytest.raises(dvsweep.InputError, match="both MJD and ModJulian"):
        table(text, options={"columns": {"Sat.TDBModJulian": "departure [MJD]"}}, **WINDOW)


def test_a_picture_settles_the_order(table):
    for unit, date in (("dd/mm/yyyy", "2020-07-03"), ("MM/DD/YYYY", "2020-03-07")):
        assert table(f"departure [{unit}] / 03/07/2020", **WINDOW).departure == np.datetime64(date)


def test_one_bad_date_costs_its_case(table):
    result = table("departure / TBD / 2020-07-30 / 2020-02-30 / 2020-08-01", **WINDOW)
    assert result.status.values.tolist() == [1, 0, 1, 0]
    assert "row 2, column 'departure'" in result.said


@pytest.mark.parametrize("scale", ["utc", "tt", "tai"])
@pytest.mark.parametrize("clock", ["2020-07-30T11:50:00", "2005-04-02T00:00:00"])
def test_the_ephemeris_is_read_at_astropys_tdb(scale, clock):
    """C3 at the whole seconds of TDB on either side gives the value at the fraction between."""
    time = Time(clock, scale=scale)
    offset = ((time.tdb.jd1 - time.jd1) + (time.tdb.jd2 - time.jd2)) * 86400
    whole = np.datetime64(clock) + int(np.floor(offset)) + np.arange(2)
    before, after = dvsweep.launch_window(departure=whole, **TRIP).c3.values
    for departure in (f"{clock} {scale.upper()}", time):
        result = dvsweep.launch_window(departure=[departure], **TRIP)
        fraction = (result.c3.sel(departure=clock).item() - before) / (after - before)
        assert fraction == pytest.approx(offset % 1, abs=3e-4)


def test_a_time_scale_survives_every_route(table, folder):
    dates = ["2020-07-30", "2020-07-31"]
    expected = dvsweep.launch_window(departure=[f"{date} UTC" for date in dates], **TRIP)
    assert not same_bits(expected, dvsweep.launch_window(departure=dates, **TRIP))
    for departure in (
        Time(dates, scale="utc"),
        pd.DatetimeIndex(dates, tz="UTC"),
        ["2020-07-30T02:00+02:00", datetime.datetime(2020, 7, 31, tzinfo=datetime.UTC)],
        {"start": "2020-07-30 UTC", "stop": "2020-07-31", "step": "1 day"},
        expected.departure,
    ):
        assert same_bits(dvsweep.launch_window(departure=departure, **TRIP), expected)
    given = dvsweep.launch_window(departure=dates, departure_time_scale="utc", **TRIP)
    assert same_bits(given, expected)
    with dvsweep.run(dvsweep.Study.from_result(expected), "w.nc") as stored:
        assert same_bits(dvsweep.run(dvsweep.Study.from_result(stored)), expected)
    for cases in (
        "departure (UTC) / " + " / ".join(dates),
        pd.DataFrame({"departure": pd.DatetimeIndex(dates, tz="UTC")}),
    ):
        assert table(cases, **WINDOW).c3.values.tolist() == expected.c3.values.tolist()


def test_each_date_keeps_its_own_scale():
    forms = ["2020-07-30 UTC", "2020-07-31", "2020-08-01 TT"]
    together = dvsweep.launch_window(departure=forms, **TRIP)
    alone = [dvsweep.launch_window(departure=form, **TRIP).c3.item() for form in forms]
    assert together.c3.values.tolist() == alone
    assert "departure_time_scale" not in dvsweep.launch_window(departure=forms[1], **TRIP).coords


def test_masks_and_astropys_durations():
    dates = np.array(["2020-07-30", "2020-07-31"], "datetime64[s]")
    time = Time(dates, scale="tdb")
    time[1] = np.ma.masked
    expected = dvsweep.launch_window(departure=dates[0], **TRIP).c3.item()
    for departure in (np.ma.array(dates, mask=[False, True]), time):
        with pytest.warns(dvsweep.CellWarning):
            result = dvsweep.launch_window(
                target="mars", departure=departure, cruise_time=TimeDelta(203, format="jd")
            )
        assert (result.status.values.tolist(), result.c3[0]) == ([0, 1], expected)


def test_fortrans_exponent_is_no_day(table):
    result = table(
        "cruise_time [days] / 20.3D1", dvsweep.launch_window, target="mars", departure="2020-07-30"
    )
    assert result.cruise_time.item() == 203 * 86400


def test_bare_seconds_that_were_meant_as_days(table):
    start = {"target": "mars", "departure": "2020-07-30"}
    ends = {"body": "sun", "r1_x": 1.5e8, "r2_y": 2.2e8}
    for call in (
        lambda: dvsweep.launch_window(**start, cruise_time=309),
        lambda: dvsweep.launch_window(**start, cruise_time=["200 days", 309]),
        lambda: dvsweep.launch_window(**start, cruise_time={"start": 100, "stop": 400, "count": 3}),
        lambda: dvsweep.launch_window(**start, cases=pd.DataFrame({"TOF": [309]})),
        lambda: dvsweep.lambert(**ends, flight_time=309),
        lambda: dvsweep.escape_guess(altitude=300, vinf=3, max_flight_time=10),
    ):
        with pytest.warns(UserWarning, match="days were probably meant"):
            call()
    with warnings.catch_warnings(action="error"):
        dvsweep.launch_window(**start, cruise_time=309 * 86400)
        dvsweep.launch_window(**start, cruise_time="3600 s")
        dvsweep.lambert(r1_x=7000, r2_y=7000, flight_time=309)
        days = {"start": "2020-07-30", "stop": "2020-08-02", "step": 86400}
        assert dvsweep.launch_window(departure=days, **TRIP).departure.size == 4


def test_durations_and_marks_in_a_table(table):
    text = "# departure: MJD UTC / departure,cruise_time / 59060,200 days 12:00:00 / 59060,309"
    result = table(text, dvsweep.launch_window, target="mars")
    assert result.cruise_time.values.tolist() == [200.5 * 86400, 309]
    assert result.departure_time_scale == "utc"
    assert "days were probably meant" in result.said


@pytest.mark.parametrize("clock", ["23:59:59", "23:59:59.7", "23:59:60", "23:59:60.4"])
def test_a_time_in_a_leap_second_is_the_right_instant(clock):
    time = Time(f"2016-12-31T{clock}", scale="utc")
    in_utc, in_tai = (dvsweep.launch_window(departure=t, **TRIP).c3 for t in (time, time.tai))
    assert float(in_utc) == pytest.approx(float(in_tai), rel=1e-12)
