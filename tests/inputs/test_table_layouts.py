"""Finding the table: units, settings and comments round it, and the programs that write it."""

import datetime
import sys

import numpy as np
import pandas as pd
import pytest
from support import along, same_bits

import dvsweep

HEADER = "periapsis_altitude,eccentricity,vinf"
ROWS = "300,0,3000 / 400,0.5,2500"
CLEAN = {"periapsis_altitude": [300, 400], "eccentricity": [0, 0.5], "vinf": [3, 2.5]}


def is_clean(result, **more):
    inputs = {name: along(values) for name, values in CLEAN.items()}
    return same_bits(result, dvsweep.tangent_escape(**inputs, **more))


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{HEADER} / km,{none},m/s / {ROWS}"
            for none in ("1", "nd", "unitless", "-", "", "[-]", "()", "n/a", "ratio", "count")
        ),
        f"{HEADER} / #km,1,m/s / {ROWS}",
        f"{HEADER} / # units: km, -, m/s / {ROWS}",
        f"{HEADER} / [km],[1],[m s-1] / {ROWS}",
        f"{HEADER} / ---,---,--- / (km),,(m/s) / {ROWS}",
        f"km,1,m/s / {HEADER} / {ROWS}",
        f"Survey / # km,1,m/s / {HEADER} / {ROWS}",
        f"{HEADER} [m/s] / km,1,meter/second / {ROWS}",
        f"# vinf: m/s / {HEADER} / {ROWS}",
        f"vinf,m/s / {HEADER} / {ROWS}",
        f"{HEADER} / {ROWS} / # periapsis_altitude in km, vinf in m/s",
        f"# {HEADER} / # km,1,m/s / {ROWS}",
        f"{HEADER} [m/s] / 300,0,3000 / {HEADER} [m/s] / 400,0.5,2500",
        "periapsis_altitude,eccentricity,vinf（m/s） / " + ROWS,
        "periapsis_altitude,eccentricity,vinf【m/s】 / " + ROWS,
        f"{HEADER} / 3.0D+02,0.0d0,0.3D1 / 4.0D2,5.0D-01,2.5E+00",
        "| periapsis_altitude | eccentricity | vinf | / |---|:--:|---| / |300|0|3| / |400|.5|2.5|",
        # Aligned with spaces.
        "periapsis_altitude eccentricity vinf / 300 0 3 / 400 0.5 2.5",
        "# periapsis_altitude eccentricity vinf / 3e+02 0e+00 3e+00 / 4e+02 5e-01 2.5e+00",
        "Periapsis altitude  Eccentricity  Vinf (m/s) / 300  0  3000 / 400  0.5  2500",
        "periapsis_altitude [km] eccentricity vinf [m/s] / 300 0 3000 / 400 0.5 2500",
        "HP\t\tECC\tVINF / 300\t0\t3 / 400\t\t.5\t2.5",
        "RUN 7 OF THE VINF STUDY /    HP        ECC      VINF /    KM                  M/S / "
        " ========================= /  3.0D+02  0.0D+00  3.0D+03 /  4.0D+02  5.0D-01  2.5D+03",
    ],
)
def test_units_count_wherever_they_are_written(table, text):
    result = table(text)
    assert is_clean(result)
    assert not result.said


def test_a_squared_unit_and_canonical_ones(table):
    result = table("altitude,c3 / km,(m/s)^2 / 300,9e6 / 300,4e6")
    np.testing.assert_allclose(result.c3, [9, 4], rtol=1e-15)
    assert table("radius,vinf / DU,DU/TU / 1,0.5", body="canonical").vinf.item() == 0.5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{HEADER} [km/s] / km,1,m/s / {ROWS}", "both in km/s and in m/s"),
        (f"km,1,km/s / {HEADER} / km,1,m/s / {ROWS}", "both in km/s and in m/s"),
        (f"{HEADER} / km,1,kg / {ROWS}", "vinf in 'kg' has the wrong unit"),
        (f"{HEADER} / km,1,blips / {ROWS}", "vinf in 'blips' has the wrong unit"),
        (f"{HEADER} / nm,1,m/s / {ROWS}", "write nmi"),
        (f"{HEADER} / DU,1,DU/TU / {ROWS}", "wrong unit"),
        ("hp  ecc  vinf / 300 0 3 / 400 0 2 1 1", "row 3 does not line up"),
    ],
)
def test_units_at_odds_are_refused(table, text, words):
    with pytest.raises(dvsweep.InputError, match=words):
        table(text)


def test_a_unit_in_prose_gets_a_warning(table):
    assert "mentions m/s" in table(f"All speeds in m/s / {HEADER} / {ROWS}").said
    assert not table(f"All speeds in km/s, made in Paris / {HEADER} / {ROWS}").said


@pytest.mark.parametrize(
    "line", ["body,mars", "body,mars,", "Body: Mars", "body = mars", "Central Body,Mars"]
)
def test_a_setting_above_the_header_is_an_input(table, line):
    result = table(f"{line} / {HEADER} [m/s] / {ROWS}")
    assert is_clean(result, body="mars")
    assert "feeds body, in place of its default" in result.said


def test_a_setting_is_not_the_header_however_narrow_the_table(table):
    result = table("altitude,0.3,Mm / body,mars / vinf,name / 3,a")
    assert result.dv.item() == dvsweep.tangent_escape(altitude=300, body="mars", vinf=3).dv.item()


def test_a_setting_that_is_not_used_gets_a_warning(table):
    rest = f"{HEADER} [m/s] / {ROWS}"
    overruled = table(f"body,mars / {rest}", body="venus")
    assert is_clean(overruled, body="venus")
    assert "gives another body" in overruled.said
    assert not table(f"body,mars / {rest}", body="Mars").said
    for line in ("# body = mars", "body,charon", "planet,mars"):
        assert is_clean(result := table(f"{line} / {rest}"))
        assert "body takes its default, earth" in result.said


@pytest.mark.parametrize(
    ("text", "is_said"),
    [
        ("name,altitude,vinf / A,300,3 / #B,400,4 / C,500,5", True),
        ("#B,400,4 / name,altitude,vinf / A,300,3 / C,500,5", True),
        ("# name,altitude,vinf / name,altitude,vinf / A,300,3 / C,500,5", True),
        ("# vinf,altitude,raan,declination / name,altitude,vinf / A,300,3 / C,500,5", False),
        ('name,altitude,vinf / A,300,3 / # one,"two / C,500,5', False),
        ('name,altitude,vinf / "A\n# no comment",300,3 / "#C",500,5', False),
        ("name,altitude,vinf / #N/A,300,3 / #REF!,500,5", False),
        ("name,altitude,vinf / #1,300,3 / # spare / #2,500,5", False),
        ("name,altitude,vinf / ,km,km/s / #1,300,3 / #2,500,5", False),
        ("#,altitude,vinf / 1,300,3 / 2,500,5", False),
        ("name altitude vinf / A 300 3 / #B 400 4 / C 500 5", True),
        ("name altitude vinf / #1 300 3 / #2 500 5", False),
    ],
)
def test_comments_are_skipped(table, text, is_said):
    result = table(text)
    assert (result.altitude.values.tolist(), result.vinf.values.tolist()) == ([300, 500], [3, 5])
    assert "as wide as the table" in result.said if is_said else not result.said


def test_the_tables_that_libraries_write(table, folder):
    from astropy.table import QTable

    frame, path = pd.DataFrame(CLEAN), folder / "written.txt"
    for delimiter in (",", " ", "\t"):
        np.savetxt(path, frame, header=delimiter.join(CLEAN), delimiter=delimiter)
        assert is_clean(table(path))
    assert is_clean(table(frame.to_string()))
    assert is_clean(table(frame.to_string(index=False)))
    metric = QTable({**CLEAN, "vinf": [3000, 2500]}, units={"vinf": "m/s"})
    assert is_clean(table(metric))
    for delimiter in (",", " "):
        metric.write(path, format="ascii.ecsv", delimiter=delimiter, overwrite=True)
        assert is_clean(table(path))


def test_a_file_with_a_row_of_units_survives_pandas(table, folder):
    table(f"{HEADER} / km,1,m/s / {ROWS}")
    assert is_clean(table(pd.read_csv(folder / "t.csv")))
    assert is_clean(table(pd.read_csv(folder / "t.csv", header=[0, 1])))


def test_an_empty_cell_among_aligned_columns_stays_in_its_column(table):
    lines = [
        "name         altitude   vinf",
        "Probe A           300    3.0",
        "Probe 400                4.0",
    ]
    result = table("\n".join(lines))
    assert result["name"].values.tolist() == ["Probe A", "Probe 400"]
    assert result.status.values.tolist() == [0, 1]


def test_accountants_negatives(table):
    result = table('vinf,right_ascension / 3,(30.1) / 3,30.1- / 3,"(1,030.1)"', altitude=300)
    assert result.right_ascension.values.tolist() == [-30.1, -30.1, -1030.1]


def test_a_gmat_report(table):
    titles = ["Sat.UTCGregorian", "Sat.Earth.Altitude", "Sat.Earth.SMA", "Sat.ECC", "Sat.C3Energy"]
    cells = ["30 Jul 2020 11:50:00.000", "412.5", "7000", "0.01", "14.5"]
    titles, cells = [*titles, "Sat.EarthMJ2000Eq.AOP"], [*cells, "40"]
    result = table("\n".join("".join(f"{cell:26}" for cell in row) for row in (titles, cells)))
    orbit = {"semi_major_axis": 7000, "eccentricity": 0.01, "argument_of_periapsis": 40}
    assert result.dv.item() == dvsweep.tangent_escape(**orbit, c3=14.5).dv.item()
    assert result.sat_utcgregorian.item() == cells[0]


def test_a_horizons_table(table):
    lines = [
        *("*" * 79, "Center geodetic : 0.0, 0.0, 0.0", "*" * 79),
        *("   JDTDB,   Calendar Date (TDB),   EC,", "*" * 79, "$$SOE"),
        "2459060.500000000, A.D. 2020-Jul-30 00:00:00.0000,  9.3E-02,",
        *("$$EOE", "*" * 79, " Symbol meaning, with one, two, three, four, five commas"),
    ]
    for title in ("JDTDB", "Calendar Date"):
        options = {"columns": {title: "departure"}}
        inputs = {"target": "mars", "cruise_time": "200 days"}
        result = table("\n".join(lines), dvsweep.launch_window, options, **inputs)
        assert result.departure.values == np.datetime64("2020-07-30")


WINDOW = pd.DataFrame(
    {
        "name": ["first", "second"],
        "departure": [datetime.datetime(2020, 7, 30, 11, 50), datetime.datetime(2020, 8, 1)],
        "cruise_time [days]": [203.125, 200],
    }
)


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "parquet"])
def test_workbooks_and_parquet(table, folder, suffix):
    path = folder / f"window.{suffix}"
    WINDOW.to_parquet(path) if suffix == "parquet" else WINDOW.to_excel(
        path, index=False, startrow=2, startcol=1
    )
    expected = dvsweep.launch_window(
        target="mars",
        departure=along(np.array(["2020-07-30T11:50", "2020-08-01"], "datetime64[s]")),
        cruise_time=along([203.125 * 86400, 200 * 86400]),
    )
    for name in (path, path.rename(folder / "renamed.csv")):
        (folder / "renamed.csv").replace(name)
        result = table(name, dvsweep.launch_window, {"decimal": ","}, target="mars")
        assert same_bits(result, expected)
        assert result["name"].values.tolist() == ["first", "second"]
        name.replace(folder / "renamed.csv")
    path.write_bytes((folder / "renamed.csv").read_bytes()[:-40])
    with pytest.raises(dvsweep.InputError, match="cannot read"):
        table(path, dvsweep.launch_window, target="mars")


def test_sheets(table, folder):
    path = folder / "book.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Notes": ["none"]}).to_excel(book, sheet_name="Cover")
        pd.DataFrame(CLEAN).to_excel(book, sheet_name="Slow", index=False)
    assert is_clean(table(path))
    with pd.ExcelWriter(path, mode="a") as book:
        pd.DataFrame({**CLEAN, "vinf": [7, 8]}).to_excel(book, sheet_name="Fast", index=False)
    assert is_clean(table(path, options={"sheet": "slow"}))
    for sheet, words in ((None, "each of 'Slow', 'Fast'"), ("Fats", "did you mean Fast")):
        with pytest.raises(dvsweep.InputError, match=words):
            table(path, options={"sheet": sheet})


def test_parquet_names_its_extra(table, folder, monkeypatch):
    pd.DataFrame(CLEAN).to_parquet(path := folder / "t.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(dvsweep.InputError, match=r"pip install ..\[parquet\]"):
        table(path)


@pytest.mark.parametrize(
    ("line", "is_said"),
    [
        ("# Delta-v margins, m/s", True),
        ("Delta-v margins, m/s", True),
        ("SI units", True),
        ("# prepared by Smith, M", False),
        ("# Excess speeds, km/s", False),
        ("# units: km, km/s", False),
    ],
)
def test_a_title_that_ends_in_a_unit_is_no_row_of_units(table, line, is_said):
    for rest in ("name,vinf,altitude / A,3,300", "name,altitude,vinf / A,300,3"):
        result = table(f"{line} / {rest}")
        assert (result.altitude.item(), result.vinf.item()) == (300, 3)
        assert ("mentions" in result.said) == is_said


@pytest.mark.parametrize("second", ["altitude,vinf [m/s]", "vinf,altitude", "body,venus"])
def test_a_second_table_is_refused(table, second):
    with pytest.raises(dvsweep.InputError, match=r"row 4.*second table"):
        table(f"altitude,vinf / 300,3 /  / {second} / 300,3000")


def test_astropys_parquet_keeps_its_units(table, folder):
    from astropy.table import QTable

    QTable({**CLEAN, "vinf": [3000, 2500]}, units={"vinf": "m/s"}).write(folder / "q.parquet")
    assert is_clean(table(folder / "q.parquet"))


def test_odd_corners(table, folder):
    assert table("name,vinf / #1,3 / #2a,4", altitude=300).vinf.values.tolist() == [3, 4]
    assert table("altitude;vinf;A / 400,125;3,5;1.2").altitude.item() == 400.125
    assert table("body / mars /  / altitude,vinf / 300,3").body == "mars"
    assert table("Units: m, m/s / altitude,vinf / 3e5,3000").vinf.item() == 3
    pd.DataFrame({"name": ["A", "#B"], "vinf": 3}).to_excel("t.xlsx", startcol=1, index=False)
    assert table(folder / "t.xlsx", altitude=300).vinf.size == 1
    for text in ("altitude,vinf / km,m/s", "altitude,vinf / # 300,3"):
        with pytest.raises(dvsweep.InputError, match="no rows"):
            table(text)
