import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import along, same_bits

import dvsweep

CLEAN = "name,vinf,right_ascension\nCérès,3.25,10\n007,2.125,200.5\n=1+1,0.5,30\n"
NAMES = ["Cérès", "007", "=1+1"]
ORBIT = {"periapsis_altitude": 300, "eccentricity": 0.4}
EXPECTED = {"vinf": along([3.25, 2.125, 0.5]), "right_ascension": along([10, 200.5, 30])}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def solve(folder, text, encoding="utf-8", **options):
    path = folder / "targets.csv"
    path.write_bytes(text.encode(encoding))
    return dvsweep.tangent_escape(**ORBIT, cases={"file": path, **options})


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(
            (CLEAN, name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        (CLEAN.replace("\n", "\r\n"), "utf-8"),
        (CLEAN.replace("\n", "\r"), "utf-8"),
        (CLEAN.replace("3.25", "３．２５"), "utf-8"),
        (CLEAN.replace("ascension\n", "ascension\n,-,-\n"), "utf-8"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        (CLEAN.replace(",", ";"), "utf-8"),
        (EUROPEAN, "cp1252"),
        ("sep=;\n" + EUROPEAN, "utf-8"),
        ('"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1], "utf-8"),
        (CLEAN.replace(",", " , ").replace("\n", " \n"), "utf-8"),
        (CLEAN.replace("\n", ",,\n\n,,,,\n"), "utf-8"),
        ("Targets, by vinf\n\n# from a colleague\n" + CLEAN + "# the end\n", "utf-8"),
        (CLEAN.replace("vinf,right_ascension", "VINF (km/s), Right Ascension [°]"), "cp1252"),
        (CLEAN.replace("ascension\n", "ascension\n,km/s,deg\n"), "utf-8"),
        (
            "name;vinf [m/s];right_ascension\nCérès;3 250;10\n007;2.125,0;200,5\n=1+1;0,5 km/s;30",
            "utf-8",
        ),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(folder, text, encoding):
    result = solve(folder, text, encoding)
    assert same_bits(result, dvsweep.tangent_escape(**ORBIT, **EXPECTED))
    assert result["name"].values.tolist() == NAMES


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "vinf;right_ascension\n3;10\n1,250;20\n",
            "row 3, column 'vinf': 1,250 could be 1.250 or 1250",
        ),
        ("vinf;right_ascension\n2,5;10\n1.250;20\n", "row 3, column 'vinf'"),
        ("vinf,right_ascension\n3,10\n2,5,20\n", "row 3 has a cell after its last column"),
        ('name,vinf\n"a,3\nb,4\nc",5\n', "row 2, column 'name' opens a quote"),
        ("vinf,Vinf (m/s)\n3,3000\n", "gives vinf twice"),
        ("vinf,eccentricity\n3,0.1\n", "eccentricity is given twice"),
        ("1,2\nvinf,right_ascension\n3,10\n", "row 1 is data above the header"),
        ("vimf,ra\n3,10\n", "did you mean vinf"),
        ("vinf\n", "no rows"),
        ("vinf [kg]\n3\n", "wrong unit"),
        ("PK\x03\x04", "save a table as CSV"),
    ],
)
@pytest.mark.filterwarnings("ignore:column")
def test_what_is_ambiguous_or_broken_is_refused_with_its_place(folder, text, words):
    with pytest.raises(dvsweep.InputError) as error:
        solve(folder, text)
    assert words in str(error.value)


def test_other_code_pages_and_stray_bytes_keep_their_letters(folder):
    names = ["Первая цель полёта", "Вторая цель полёта"]
    text = "name,vinf\n" + "".join(f"{name},3\n" for name in names)
    assert solve(folder, text, "cp1251")["name"].values.tolist() == names
    (folder / "mixed.csv").write_bytes("name,vinf\nCérès,3\n".encode() + b"Zo\xeb,3\n")
    mixed = dvsweep.tangent_escape(**ORBIT, cases="mixed.csv")
    assert mixed["name"].values.tolist() == ["Cérès", "Zoë"]


def test_a_total_or_a_short_row_is_not_passed_in_silence(folder):
    with pytest.warns(UserWarning, match="row 5 looks like a total"):
        solve(folder, CLEAN + "Total,5.875,240.5\n")
    with pytest.warns(UserWarning, match="shorter than its header, first row 3"):
        solve(folder, "vinf,name\n3,a\n4\n")


def test_the_decimal_mark_can_be_named(folder):
    text = "vinf;right_ascension\n1,250;20\n"
    assert (solve(folder, text, decimal=",").vinf[0], solve(folder, text, decimal=".").vinf[0]) == (
        1.25,
        1250,
    )


def test_an_empty_or_unreadable_cell_costs_its_case_alone(folder):
    text = "vinf,method\n3,Secant\n,secant\nfast,secant\nN/A,secant\n3,secnat\n3,\n"
    with pytest.warns(dvsweep.CellWarning, match="row 4, column 'vinf': vinf = 'fast'"):
        result = solve(folder, text)
    assert result.status.values.tolist() == [0, 1, 2, 1, 2, 1]
    with pytest.warns(dvsweep.CellWarning):
        assert same_bits(dvsweep.run(dvsweep.Study.from_result(result)), result)


def test_a_column_like_an_input_gets_a_warning(folder):
    with pytest.warns(UserWarning, match="did you mean right_ascension"):
        result = solve(folder, "vinf,right_ascention,dv\n3,10,1.5\n")
    assert (result.right_ascention[0], result.case_dv[0]) == (10, 1.5)


def test_frames_datasets_and_results_are_crossed_with_axes(folder):
    frame = pd.DataFrame(
        {"Vinf [m/s]": [3250, 2125, 500], "right_ascension": ["10", "200.5", "30"]},
        pd.Index(NAMES, name="name"),
    )
    expected = dvsweep.tangent_escape(**EXPECTED, periapsis_altitude=300, eccentricity=[0.1, 0.4])
    dataset = xr.Dataset(EXPECTED, {"name": ("case", NAMES)})
    dataset.to_netcdf("stored.nc")
    for cases in (frame, dataset, "stored.nc"):
        result = dvsweep.tangent_escape(
            cases=cases, periapsis_altitude=300, eccentricity=[0.1, 0.4]
        )
        assert result.dv.dims == ("case", "eccentricity")
        assert same_bits(result, expected)
        assert result["name"].values.tolist() == NAMES


def test_dates_in_a_table(folder):
    path = folder / "dates.csv"
    path.write_text("departure;cruise_time [days]\n30.07.2020;203\n01.08.2020;203,5\n")
    result = dvsweep.launch_window(target="mars", cases=path)
    np.testing.assert_array_equal(
        result.departure, np.array(["2020-07-30", "2020-08-01"], "datetime64[s]")
    )
    path.write_text("departure,cruise_time [days]\n07/08/2020,203\n")
    with pytest.raises(dvsweep.InputError, match=r"row 2, column 'departure'.*year first"):
        dvsweep.launch_window(target="mars", cases=path)


def test_a_long_table_is_stored_and_runs_again(folder):
    vinf = np.random.default_rng(0).uniform(1, 5, 120_000)
    pd.DataFrame({"name": [f"t{n}" for n in range(vinf.size)], "vinf": vinf}).to_csv(
        "long.csv", index=False
    )
    with dvsweep.run(dvsweep.Study("tangent_escape", ORBIT, cases="long.csv"), "long.nc") as result:
        np.testing.assert_array_equal(result.vinf, vinf)
        assert len(result.study) < 1000
        assert same_bits(dvsweep.run(dvsweep.Study.from_result(result)), result)
