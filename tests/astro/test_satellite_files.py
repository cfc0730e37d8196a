"""Files of TLEs and OMMs, in every layout, as the origins and targets of `rendezvous`."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import satellite_flights as flights
from astropy import coordinates, units
from astropy.time import Time
from astropy.utils import iers
from satellite_flights import DAY
from sgp4 import exporter, io
from sgp4.api import Satrec
from support import cli, same_bits

import dvsweep
from tools.debris import cloud

iers.conf.auto_download = False
TLES = cloud(4, 7, 12)
LINES = TLES.splitlines()
NUMBERS = [90001, 90002, 90003, 90004]
SATELLITES = [Satrec.twoline2rv(*LINES[n + 1 : n + 3]) for n in range(0, 12, 3)]
OMMS = [exporter.export_omm(each, f"PIECE {n}") for n, each in enumerate(SATELLITES, 1)]
RUN = {"departure": "2030-01-01", "flight_time": 30 * DAY}


def as_csv(records, **options):
    return pd.DataFrame(records).to_csv(index=False, **options)


def as_kvn(records):
    def message(fields):
        lines = (
            f"{key:20} = {value}{' [deg]' * key.endswith('LY')}" for key, value in fields.items()
        )
        return "\n".join(["CCSDS_OMM_VERS = 2.0", "COMMENT a = b", *lines])

    return "\n\n".join(map(message, records))


def as_xml(records):
    tags = ("\n".join(f"<n:{k}>{v}</n:{k}>" for k, v in fields.items()) for fields in records)
    body = "".join(f"<n:omm><n:segment>\n{each}\n</n:segment></n:omm>\n" for each in tags)
    return f'<?xml version="1.0"?>\n<!-- <segment> -->\n<n:ndm xmlns:n="urn:ccsds">\n{body}</n:ndm>'


def with_number(line, text):
    return io.fix_checksum(line[:2] + text + line[7:])


def matrix(folder, text, name="pieces.txt", encoding="utf-8", **inputs):
    (path := folder / name).write_bytes(text.encode(encoding))
    return dvsweep.rendezvous(origin=path, target=path, **RUN | inputs)


LAYOUTS = {
    "crlf": (TLES.replace("\n", "\r\n"), "utf-8-sig"),
    "cr, with blank lines": (TLES.replace("\nPIECE", "\n\nPIECE").replace("\n", "\r"), "utf-8"),
    "3le": (TLES.replace("PIECE", "0 PIECE"), "utf-16"),
    "pasted": ("# a note\n" + TLES.replace("\n", "  \n  ").replace(" ", "\xa0"), "utf-8"),
    "csv": (as_csv(OMMS), "utf-8"),
    "csv, decimal commas": (as_csv(OMMS, sep=";", decimal=",", quoting=1), "cp1252"),
    "json": (json.dumps(OMMS), "utf-8"),
    "json of text": (
        json.dumps({"data": [{k: str(v) for k, v in r.items()} for r in OMMS]}),
        "utf-8",
    ),
    "kvn": (as_kvn(OMMS), "utf-8"),
    "xml": (as_xml(OMMS), "utf-8"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_matrix(folder, layout):
    text, encoding = LAYOUTS[layout]
    clean, found = matrix(folder, TLES), matrix(folder, text, "other", encoding)
    assert found.dv.dims == ("origin", "target") and list(found.origin.values) == NUMBERS
    assert list(found.target_name.values) == [f"PIECE {n}" for n in range(1, 5)]
    np.testing.assert_allclose(found.dv, clean.dv, rtol=1e-4)
    assert not np.diag(found.dv).any() and found.match_phase and found.frame == "TEME"


def test_two_lines_and_alpha_5_numbers(folder):
    lines = [with_number(line, "E8493") for line in LINES[1:3]] + LINES[4:6]
    lines += [with_number(line, "    5") for line in LINES[7:9]]
    found = matrix(folder, "\n".join(lines))
    assert list(found.origin.values) == [148493, 90002, 5]
    assert list(found.origin_name.values) == ["148493", "90002", "5"]
    assert matrix(folder, "\n".join(lines), target_object="E8493").target == 148493
    assert matrix(folder, json.dumps([OMMS[0] | {"NORAD_CAT_ID": 799500001}])).origin == 799500001


def with_line(number, line):
    return "\n".join([*LINES[: number - 1], *filter(None, [line]), *LINES[number:]])


def with_field(write, **changes):
    return write([OMMS[0], OMMS[1] | changes, *OMMS[2:]])


DAMAGE = {
    "checksum": (
        with_line(6, LINES[5][:-1] + str(int(LINES[5][-1]) ^ 1)),
        "line 6 has a wrong checksum",
    ),
    "lost line": (with_line(6, ""), "line 5 is line 1 of a TLE, without"),
    "cut line": (with_line(6, LINES[5][:57]), "line 6 does not have the columns"),
    "shifted": (with_line(6, LINES[5].replace("  ", " ", 1)), "line 6 does not have the columns"),
    "other number": (with_line(6, with_number(LINES[5], "90009")), "line 6 does not have the cat"),
    "csv": (with_field(as_csv, ECCENTRICITY="x"), "line 3 .* no readable ECCENTRICITY"),
    "epoch": (with_field(as_csv, EPOCH="soon"), "line 3 .* no readable EPOCH"),
    "date alone": (with_field(as_csv, EPOCH="2029-12-31"), "line 3 .* but '2029-12-31'"),
    "motion": (with_field(as_csv, MEAN_MOTION=0), "line 3 has a mean motion"),
    "theory": (
        with_field(as_kvn, MEAN_ELEMENT_THEORY="DSST"),
        r"line \d\d has MEAN_ELEMENT_THEORY",
    ),
    "xml": (with_field(as_xml, INCLINATION="<"), r"line \d\d .* no readable INCLINATION"),
    "json": (with_field(json.dumps, INCLINATION="?").replace('"?"', "?"), "line 1 .* no readable"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_set_spoils_only_its_own_object(folder, damage):
    (text, message), clean = (
        DAMAGE[damage],
        matrix(folder, TLES).drop_sel(origin=90002, target=90002),
    )
    with pytest.warns(dvsweep.CellWarning), pytest.warns(UserWarning, match=message) as caught:
        found = matrix(folder, text)
    assert sum("element sets" in str(each.message) for each in caught) == 1
    assert found.dv.sel(origin=90002).isnull().all() and found.dv.sel(target=90002).isnull().all()
    np.testing.assert_allclose(found.dv.drop_sel(origin=90002, target=90002), clean.dv, rtol=1e-4)


def test_of_several_sets_the_nearest_to_each_departure_is_used(folder):
    later = OMMS[0] | {"EPOCH": "2030-01-20T00:00:00", "INCLINATION": 81.0}
    text = as_csv([later, *OMMS])
    found = matrix(folder, text, departure=["2030-01-02", "2030-01-15"])
    assert found.sizes["origin"] == 4
    expected = [OMMS[0]["INCLINATION"], 81.0]
    np.testing.assert_allclose(found.initial_inclination.sel(origin=90001), expected)
    for date in found.departure.values:
        alone = matrix(folder, text, departure=date)
        assert same_bits(alone, found.sel(departure=date))


def test_an_unread_object_or_an_empty_row_is_named_in_the_message(folder):
    with pytest.warns(UserWarning), pytest.warns(match="target = 90002 has no element set"):
        matrix(folder, DAMAGE["checksum"][0], origin_object=90001)
    with pytest.warns(dvsweep.CellWarning, match="1 missing_input"):
        matrix(
            folder,
            TLES,
            origin_object=90001,
            cases=pd.DataFrame({"target_object": ["90002", None]}),
        )


def test_a_node_that_is_left_out_beside_a_file_is_warned_of(folder):
    (folder / "pieces.tle").write_text(TLES)
    own = {"initial_altitude": 700, "initial_inclination": 82, "match_phase": False}
    with pytest.warns(UserWarning, match="initial_raan is left out"):
        dvsweep.rendezvous(**own, target="pieces.tle", **RUN)


def test_the_bundled_study_takes_a_file_in_the_current_folder(folder):
    (folder / "pieces.tle").write_text(TLES)
    assert cli("run", "debris-matrix", "--set", "target=pieces.tle", "--no-plots").returncode == 0
    assert dvsweep.open_result("debris-matrix.nc").dv.shape == (24, 4)


def test_old_elements_are_warned_of(folder):
    with pytest.warns(UserWarning, match="Drag is left out"):
        matrix(folder, TLES, departure="2030-06-01")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"departure": None}, 'departure="2029-12-31"'),
        ({"initial_altitude": 500}, "origin and initial_altitude both give"),
        ({"body": "mars"}, "leave out body"),
        ({"target_object": "PIECE 9"}, "not an object in target"),
        ({"origin": 90001}, "catalogue number as origin_object"),
        ({"origin": "absent.tle"}, "cannot read"),
        ({"origin": "notes.txt"}, "holds no TLE and no OMM"),
        ({"origin": None, "cases": pd.DataFrame({"origin": ["Envisat"]})}, "title the column"),
        ({"origin": None, "origin_object": 5}, "give its path as origin"),
    ],
)
def test_a_wrong_use_of_a_file_names_the_remedy(folder, changes, message):
    (folder / "pieces.tle").write_text(TLES)
    (folder / "notes.txt").write_text("1 thing\n2 things\n")
    with pytest.raises(dvsweep.InputError, match=message):
        dvsweep.rendezvous(**{"origin": "pieces.tle", "target": "pieces.tle", **RUN, **changes})


def test_objects_are_chosen_by_name_by_number_or_by_a_table(folder):
    whole = matrix(folder, TLES, isp=300, initial_mass=500)
    some = matrix(folder, TLES, origin_object="piece 2", target_object=[90004, "PIECE 1"])
    assert same_bits(some, whole.sel(origin=90002, target=[90004, 90001]))
    pairs = pd.DataFrame({"origin_object": [90001, 90003], "target_object": ["PIECE 4", "PIECE 2"]})
    rows = matrix(folder, TLES, cases=pairs)
    assert list(rows.dv.values) == [whole.dv[0, 3], whole.dv[2, 1]]
    with pytest.raises(dvsweep.InputError, match="as in origin_object=90001"):
        dvsweep.rendezvous.plan(origin="pieces.txt", target="pieces.txt", **RUN)


def test_a_result_runs_again_without_its_file(folder):
    (folder / "pieces.tle").write_text(TLES)
    inputs = {"origin": "pieces.tle", "target": "pieces.tle", **RUN}
    stored = dvsweep.run(dvsweep.Study("rendezvous", inputs), "stored.nc").load()
    wider = dvsweep.rendezvous(**inputs | {"flight_time": [30 * DAY, 40 * DAY]}, reuse=stored)
    assert same_bits(stored, wider.isel(flight_time=0))
    best = dvsweep.rendezvous(**inputs, target_object=NUMBERS[2:], minimize="dv", over="target")
    assert (best.dv == stored.dv[:, 2:].min("target")).all()
    (folder / "pieces.tle").unlink()
    again = dvsweep.run(dvsweep.Study.from_result(stored))
    assert same_bits(stored, again) and (again.origin_name == stored.origin_name).all()
    for changes in ({"target": NUMBERS[::-1]}, {"origin": 90002}, {"body": "mars"}):
        with pytest.raises(dvsweep.InputError, match=r"not the objects|leave out body"):
            dvsweep.run(dvsweep.Study.from_result(stored).with_inputs(**changes))
    assert dvsweep.plot(stored, kind="trajectory", at={"origin": 90001, "target": "piece 3"}).axes
    with pytest.raises(dvsweep.InputError, match="number or name of one origin"):
        dvsweep.plot(best, kind="trajectory", at={"origin": 90005})
    assert dvsweep.plot(best, kind="trajectory", at={"origin": 90001}).axes


def test_a_matrix_is_drawn_with_names_and_no_contours_and_names_stay_text(folder):
    found = matrix(folder, TLES.replace("PIECE 1", "$x^$").replace("PIECE 2", "=1+1"))
    (figure := dvsweep.plot(found)).savefig("matrix.png")
    labels = [text.get_text() for text in figure.axes[0].get_yticklabels()]
    assert labels[:3] == [r"\$x^\$ (90001)", "=1+1 (90002)", "PIECE 3 (90003)"]
    assert len(figure.axes[0].collections) == 1 and figure.axes[0].yaxis_inverted()
    found.to_netcdf("matrix.nc")
    assert cli("show", "matrix.nc", "--csv", "matrix.csv").returncode == 0
    assert not re.search(r'(^|,)"?=1', (folder / "matrix.csv").read_text("utf-8-sig"), re.MULTILINE)


def test_the_mean_elements_follow_sgp4_for_a_month(folder):
    """SGP4 has J4 and the square of J2 as well, and its states have their periodic terms."""
    found = matrix(folder, TLES)
    names = "inclination", "raan", "argument_of_periapsis", "mean_anomaly"
    for number, satellite in enumerate(SATELLITES):
        own = found.isel(origin=number)
        shape = float(own.initial_semi_major_axis), float(own.initial_eccentricity)
        angles = np.radians([own[f"initial_{name}"] for name in names])
        node, apse, anomaly = np.multiply(flights.rates(*shape, angles[0]), 60)
        assert node == pytest.approx(satellite.nodedot, rel=5e-3)
        assert apse + anomaly == pytest.approx(satellite.argpdot + satellite.mdot, rel=4e-6)
        julian = Time(own.initial_epoch.values)
        for days, allowed in ((0, 20), (30, 80)):
            expected = satellite.sgp4(julian.jd1 + days, julian.jd2)[1]
            assert (
                np.linalg.norm(flights.state_of(*shape, *angles, days * DAY)[0] - expected)
                < allowed
            )


def test_a_plan_ends_at_sgp4s_target_and_is_exported_in_icrf(folder):
    (folder / "pieces.tle").write_text(TLES)
    files = {"origin": "pieces.tle", "target": "pieces.tle", "origin_object": 90001}
    plan = dvsweep.rendezvous.plan(**files, target_object=90003, **RUN)
    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("iers_degraded_accuracy", "ignore"),
    ):
        first, last = Time(plan.date.values[[0, -1]], scale="tdb")
        expected = SATELLITES[2].sgp4(last.utc.jd1, last.utc.jd2)[1]
        assert np.linalg.norm(plan.position[-1] - expected) < 80
        change = coordinates.CartesianRepresentation(plan.delta_v.values[0] * units.km)
        teme = coordinates.TEME(change, obstime=first)
        turned = teme.transform_to(coordinates.GCRS(obstime=first)).cartesian.xyz.value
    text = dvsweep.export(plan, "plan.opm")[0].read_text()
    written = [float(x) for x in re.findall(r"MAN_DV_\d = (\S+)", text)[:3]]
    np.testing.assert_allclose(written, turned, atol=1e-6 * np.linalg.norm(turned))
