"""Tables of small bodies: letter case, redundant elements, and Horizons' and the MPC's files.

All the bodies are made up.
"""

import json
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

import dvsweep

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

AU, SUN, DAY = 149597870.7, 132712440041.27942, 86400.0
DATES = {"departure": "2027-03-01", "cruise_time": "250 days"}
A, E, ANGLES, EPOCH, ANOMALY = 1.6123, 0.2512, (5.51234, 30.12345, 100.54321), 2461000.5, 48.12345
Q, MOTION = A * (1 - E), np.degrees(np.sqrt(SUN / (A * AU) ** 3)) * DAY
TP = EPOCH - ANOMALY / MOTION
ROW = {"name": "Pebble", "e": E, "i": ANGLES[0], "om": ANGLES[1], "w": ANGLES[2]}
PHASE = {"ma": ANOMALY, "epoch": EPOCH}


def c3_by_keywords(**changes):
    names = ("inclination", "raan", "argument_of_periapsis")
    elements = dict(zip(names, ANGLES, strict=True)) | {"eccentricity": E}
    elements |= {"periapsis_radius": Q * AU, "periapsis_date": f"JD {TP}"} | changes
    return float(
        dvsweep.launch_window(**DATES, **{f"target_{n}": x for n, x in elements.items()}).c3
    )


def window(folder, contents, **options):
    text = contents if isinstance(contents, str) else pd.DataFrame(contents).to_csv(index=False)
    (folder / "bodies.txt").write_text(text, "utf-8", **options)
    return dvsweep.launch_window(cases="bodies.txt", **DATES)


@pytest.mark.parametrize(
    "sizes",
    [
        {"a": A, "Q": A * (1 + E)},
        {"Q [au]": A * (1 + E), "a": A},
        {"Q": A * (1 + E), "q": Q},
        {"q": Q, "a [km]": A * AU, "ad": A * (1 + E), "per": 360 / MOTION, "tp": TP},
        {"a": A, "Q": 2.02, "per_y": 2.05},
    ],
)
def test_a_capital_q_is_the_aphelion(folder, sizes):
    assert window(folder, [ROW | sizes | PHASE]).c3.item() == pytest.approx(c3_by_keywords(), 1e-6)


def test_a_header_all_in_capitals_shows_nothing_by_its_case(folder):
    row = {title.upper(): value for title, value in (ROW | {"q": Q} | PHASE).items()}
    assert window(folder, [row]).c3.item() == pytest.approx(c3_by_keywords(), 1e-6)


@pytest.mark.parametrize("prefix", ["", "target_"])
def test_an_aphelion_alone_is_never_taken_for_the_perihelion(folder, prefix):
    row = {prefix + title: x for title, x in (ROW | {"Q": 2.0 * AU} | PHASE).items()}
    row[prefix + "epoch"] = f"JD {EPOCH}"
    with (
        warnings.catch_warnings(action="ignore"),
        pytest.raises(dvsweep.InputError, match="no size"),
    ):
        window(folder, [row])


@pytest.mark.parametrize(
    ("good", "bad", "identity"),
    [
        ({"a": A, "q": Q}, {"q": A * (1 + E)}, r"q = a \(1 - e\)"),
        ({"a": A, "Q": A * (1 + E)}, {"Q": Q}, r"Q = a \(1 \+ e\)"),
        ({"q": Q, "ad": A * (1 + E)}, {"ad": 2.345}, r"Q \(1 - e\)"),
        ({"a": A, "tp": TP + 360 / MOTION}, {"tp": TP + 30}, "ma = n"),
    ],
)
def test_elements_that_contradict_each_other_spoil_their_row(folder, good, bad, identity):
    good = ROW | good | PHASE
    with pytest.warns(dvsweep.CellWarning, match=f"row 3 has .*{identity}"):
        found = window(folder, [good, good | bad])
    assert found.status.values.tolist() == [0, 2]
    with pytest.raises(dvsweep.InputError, match=identity):
        window(folder, [good | bad])


@pytest.mark.parametrize("epoch", [{"epoch_mjd": 61000}, {"epoch_cal": "2025-11-21.0"}])
@pytest.mark.parametrize(
    "passage", [("tp", TP, TP + 300), ("tp_cal", "2025-08-13.0", "2026-06-09.0")]
)
def test_the_phase_is_checked_in_any_form_of_its_dates(folder, epoch, passage):
    row = ROW | {"a": A, "q": Q, "ma": ANOMALY} | epoch
    with pytest.warns(dvsweep.CellWarning, match="row 3 has .*ma = n"):
        found = window(folder, [row | {passage[0]: date} for date in passage[1:]])
    assert found.status.values.tolist() == [0, 2]


def test_a_period_that_disagrees_is_only_a_warning(folder):
    with pytest.warns(UserWarning, match="Kepler's third law"):
        assert window(folder, [ROW | PHASE | {"a": A, "per": 5.27}]).status.item() == 0


def horizons(layout, units="AU-D", center="Sun (10)", frame="Ecliptic of J2000.0"):
    size, stars = AU if units.startswith("KM") else 1, "*" * 79
    fields = {"EC": E, "QR": Q * size, "IN": ANGLES[0], "OM": ANGLES[1], "W": ANGLES[2], "Tp": TP}
    fields |= {"N": MOTION, "MA": ANOMALY, "TA": 75, "A": A * size, "AD": 2 * size, "PR": 747}
    cells = {
        key: f"{x:.12f}" if key == "Tp" and layout != "csv" else f"{x:.15E}"
        for key, x in fields.items()
    }
    date, parts = "A.D. 2025-Nov-21 00:00:00.0000", [f"{k:2}= {x}" for k, x in cells.items()]
    titles, body = "JDTDB\n   EC    QR   IN\n   OM    W    Tp", f"{EPOCH:.9f} = {date} TDB "
    parts = parts if layout != "unlabelled" else list(cells.values())
    body += "".join("\n " + " ".join(parts[n : n + 3]) for n in range(0, 12, 3))
    if layout == "csv":
        titles = ", ".join(["    JDTDB", "Calendar Date (TDB)", *cells]) + ","
        body = ", ".join([f"{EPOCH:.9f}", date, *cells.values()]) + ","
    return f"""{stars}
  EC= .3  QR= 1.0  TP= 2450000.5
Target body name: 1 Pebble (2001 AA)              {{source: made up}}
Center body name: {center}                        {{source: made up}}
Center-site name: BODY CENTER
Output units    : {units}, deg, Julian Day Number (Tp)
Output type     : GEOMETRIC osculating elements
Reference frame : {frame}
{stars}
{titles}
{stars}
$$SOE
{body}
$$EOE
{stars}
  Tp     Time of periapsis (Julian Day Number)
"""


@pytest.mark.parametrize("layout", ["csv", "plain", "unlabelled"])
@pytest.mark.parametrize("units", ["AU-D", "KM-S"])
def test_horizons_elements_are_a_table_of_targets(folder, layout, units):
    text = horizons(layout, units)
    for contents, count in ((text, 1), (text * 2, 2), (json.dumps({"result": text}), 1)):
        found = window(folder, contents, newline="\r\n")
        assert found.c3.values == pytest.approx([c3_by_keywords()] * count, 1e-6)
        assert found["name"].values[0] == "1 Pebble (2001 AA)" and "tp" in found.coords


def test_horizons_csv_may_be_saved_as_a_workbook(folder):
    book = openpyxl.Workbook()
    for line in horizons("csv").splitlines():
        book.active.append([float(c) if c.strip()[:1].isdigit() else c for c in line.split(",")])
    book.save("h.xlsx")
    found = dvsweep.launch_window(cases="h.xlsx", **DATES)
    assert found.c3.item() == pytest.approx(c3_by_keywords(), 1e-6)


@pytest.mark.parametrize("layout", ["csv", "plain"])
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"center": "Solar System Barycenter (0)"}, "about Solar System Barycenter.*heliocentric"),
        ({"center": "Earth (399)"}, "heliocentric"),
        ({"units": ""}, "no Output units"),
        ({"frame": "ICRF"}, "frame ICRF.*ecliptic"),
        ({"frame": "Ecliptic of B1950"}, "ecliptic of J2000"),
    ],
)
def test_horizons_elements_in_another_frame_are_refused(folder, layout, changes, words):
    with pytest.raises(dvsweep.InputError, match=words):
        window(folder, horizons(layout, **changes))


def test_a_horizons_file_that_is_cut_short_is_refused(folder):
    with pytest.raises(dvsweep.InputError, match="cut short"):
        window(folder, horizons("csv").partition("$$EOE")[0])


def test_mpcorb_is_a_table_of_targets(folder):
    i, node, omega = ANGLES
    line = f"00001   15.10  0.15 K25BL {ANOMALY:9.5f}  {omega:9.5f}  {node:9.5f}  {i:9.5f}  "
    line = f"{line}{E:9.7f} {MOTION:11.8f} {A:11.7f}  0 E2025-X01".ljust(166) + "     (1) Pebble"
    preamble = "MINOR PLANET CENTER ORBIT DATABASE\n\nDes'n  H  G  Epoch  M\n" + "-" * 160
    with pytest.warns(dvsweep.CellWarning, match="1 of 3"):
        found = window(folder, f"{preamble}\n{line}\n\n{line}\n{line[:97]}")
    assert found.c3.values[:2] == pytest.approx([c3_by_keywords()] * 2, 1e-5)
    assert found["name"].values[0] == "(1) Pebble" and found.h.values[0] == 15.1


def test_the_mpcs_comets_are_a_table_of_targets(folder):
    i, node, omega = ANGLES
    line = f"    CK26Z010  2027 04  5.2500  2.000000  1.500000  {omega:8.4f}  {node:8.4f}  {i:8.4f}"
    found = window(folder, f"{line}  20261201  9.0  4.0".ljust(102) + "C/2026 Z1 (Made Up)\n")
    comet = {"periapsis_radius": "2 au", "eccentricity": 1.5, "periapsis_date": "2027-04-05T06:00"}
    assert found.c3.item() == pytest.approx(c3_by_keywords(**comet), 1e-5)
    assert found["name"].item() == "C/2026 Z1 (Made Up)"
    with pytest.warns(dvsweep.CellWarning):  # a first line that is shifted is not a preamble
        assert window(folder, f"{line.strip()}\n{line}").status.values.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("written", "julian_date"),
    [
        # From Meeus, Astronomical Algorithms, chapter 7. Before October 1582 they are Julian dates.
        ("-123-12-31.0", 1676496.5),
        ("837-04-10.3", 2026871.8),
        ("0333-01-27.5", 1842713.0),
        ("1582-10-04", 2299159.5),
        ("1600-01-01", 2305447.5),
    ],
)
def test_an_ancient_perihelion_is_read_in_the_julian_calendar(folder, written, julian_date):
    found = window(folder, [ROW | {"q": Q, "tp_cal": written}])
    same = window(folder, [ROW | {"q": Q, "tp": julian_date}])
    assert found.target_periapsis_date == same.target_periapsis_date and found.c3 == same.c3
    with pytest.warns(dvsweep.CellWarning):
        found = window(folder, [ROW | {"q": Q, "tp_cal": date} for date in (written, "")])
        for output in ("a.nc", "a.zarr"):
            stored = dvsweep.run(dvsweep.Study("launch_window", DATES, cases="bodies.txt"), output)
            np.testing.assert_array_equal(stored.target_periapsis_date, found.target_periapsis_date)
            assert dvsweep.run(dvsweep.Study.from_result(stored)).c3[0] == found.c3[0]
