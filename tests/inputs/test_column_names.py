"""Naming the columns: the field's names, `columns`, and what is said about defaults."""

import itertools
import logging
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import along, same_bits

import dvsweep
from dvsweep.inputs.tables.columns.match_columns import can_be_given
from dvsweep.problems import find_problem_spec

GUESS = {"problem": dvsweep.escape_guess, "construction": "one_impulse"}


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("right_ascension", ["RLA", "RLA_deg", "RLAdeg", "R.A. (°)", "Launch RLA {deg}", "α∞"]),
        ("right_ascension", ["Sat.OutgoingRHA", "Right ascension (RLA) [deg]", "RLA in deg"]),
        ("declination", ["DLA_deg", "Dec", "DLA (J2000) <deg>", "EME2000_DLA", "declination_deg"]),
        ("inclination", ["inc", "Sat.EarthMJ2000Eq.INC", "i [deg]", "Parking Inclination"]),
        ("raan", ["Sat.RAAN", "LAN", "Ω", "RAAN（deg）", "Sat_RAAN"]),
        ("argument_of_periapsis", ["AOP", "argp", "ω", "Arg. of Perigee, deg", "ArgPeri"]),
    ],
)
def test_the_fields_names_replace_a_default_and_say_so(table, name, titles):
    others = {"right_ascension": 70, "declination": 5, "inclination": 40, name: None}
    inputs = {"periapsis_altitude": 300, "eccentricity": 0.3, **GUESS, **others}
    expected = table(f"vinf,{name} / 3,25", **inputs)
    for title in titles:
        result = table(f'vinf,"{title}" / 3,25', **inputs)
        assert same_bits(result, expected), title
        assert f"feeds {name}, in place of its default" in result.said
        assert len(result.coords) == len(expected.coords) + 1  # it stays as a label


@pytest.mark.parametrize(
    ("text", "inputs"),
    [
        *((f"alt,{title} / 300,3", {"altitude": 300}) for title in ("V_inf", "V∞", "VHP", "v-inf")),
        ("Alt_m,Vinf_m_s / 3e5,3000", {"altitude": 300}),
        ("h (km),VinfKmS / 300,3", {"altitude": 300}),
        ("alt,C3 (km/s)^2 / 300,9", {"altitude": 300}),
        ("alt,C3_km2_s2 / 300,9", {"altitude": 300}),
        ("sma,ecc,vinf / 8000,0.1,3", {"semi_major_axis": 8000, "eccentricity": 0.1}),
        ("a,e,vinf / 8000,0.1,3", {"semi_major_axis": 8000, "eccentricity": 0.1}),
        ("rp,ra,vinf / 7000,9000,3", {"periapsis_radius": 7000, "apoapsis_radius": 9000}),
        ("alt,hp,ha,vinf / 1,300,500,3", {"periapsis_altitude": 300, "apoapsis_altitude": 500}),
        ("sma,ecc,ra,vinf / 8000,0.1,8800,3", {"semi_major_axis": 8000, "eccentricity": 0.1}),
        ("altitude,vinf,sma,ecc / 300,3,8000,0.1", {"altitude": 300}),
        ("altitude,c3,V_inf / 300,9,1", {"altitude": 300}),
        ("altitude,vinf_x,RLA,DLA / 300,3,10,20", {"altitude": 300}),
        ("altitude,vinf,Central Body,inc / 300,3,Earth,0", {"altitude": 300}),
        ("altitude,vinf,ra_notes,sigma_e / 300,3,none,1", {"altitude": 300}),
    ],
)
def test_a_name_feeds_only_what_nothing_else_gives(table, text, inputs):
    result = table(text)
    assert result.dv.item() == dvsweep.tangent_escape(vinf=3, **inputs).dv.item()
    assert not result.said


def test_bodies(table):
    mars = dvsweep.tangent_escape(radius=7000, vinf=3, body="mars").dv.item()
    for title, cell in (
        ("Central Body", "Mars"),
        ("Departure Planet", "MARS"),
        ("GM", 42828.37362),
    ):
        assert table(f"vinf,{title} / 3,{cell}", radius=7000).dv.item() == mars
        assert table(f"vinf,{title} / 3,{cell}", radius=7000, body="venus").body == "venus"
    assert table("vinf,Central Body / 3,Venus", radius=7000, mu=42828.37362).dv.item() == mars


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        ("Central Body / 3,Charon", {}, "body takes its default, earth"),
        ("Departure Planet / 3,Mars", {"direction": "capture"}, "did you mean body"),
        ("Target / 3,Mars", {"direction": "capture"}, "did you mean body"),
        ("Std.Dec / 3,5", {}, "declination takes its default"),
        ("planet / 3,Mars", {}, "did you mean body"),
        ("GM / 3,398600.4418", {}, "did you mean mu"),
        ("mean_RLA / 3,10", {}, "right_ascension takes its default"),
        ("RA / 3,12:30:00", {}, "right_ascension takes its default"),
        ("RLA [kg] / 3,10", {}, "right_ascension takes its default"),
        ("i / 3,1", {}, "inclination takes its default"),
        ("omega / 3,10", {}, "takes its default"),
        ("RLA,RHA / 3,10,20", {}, "could each be right_ascension"),
    ],
)
def test_a_default_is_not_used_in_silence(table, text, more, words):
    result = table(f"vinf,{text}", altitude=300, **more)
    assert result.dv.item() == dvsweep.tangent_escape(vinf=3, altitude=300, **more).dv.item()
    assert words in result.said


def test_gmats_prefix_names_the_body(table):
    assert "mentions mars" in table("Sat.Mars.SMA,Sat.Mars.ECC,vinf / 8000,0.1,3").said
    assert "mentions moon" in table("Sat.Luna.SMA,Sat.ECC,vinf / 8000,0.1,3", body="venus").said
    assert not table("Sat.Luna.SMA,Sat.ECC,vinf / 8000,0.1,3", body="moon").said


def test_order_does_not_choose_in_silence(table):
    assert "'C3L' of t.csv is not read" in table("VHP,C3L / 2.6,14", altitude=300).said


def test_a_departures_speed_never_feeds_a_capture(table):
    assert table("Dep Vinf / 3", altitude=300, direction="escape").vinf.item() == 3
    with pytest.raises(dvsweep.InputError, match="none is an input"):
        table("Dep Vinf,Arr Vinf / 3,2.6", altitude=300, direction="capture")


def test_columns_does_not_drop_a_titles_unit(table):
    with pytest.raises(dvsweep.InputError, match="nmi"):
        table("alt_nm / 100", options={"columns": {"alt_nm": "altitude"}}, vinf=3)
    assert table(
        "alt_nm / 100", options={"columns": {"alt_nm": "altitude [nmi]"}}, vinf=3
    ).altitude.item() == pytest.approx(185.2)
    assert (
        "no clear unit"
        in table("alt (1000 km) / 3", options={"columns": {"alt": "altitude"}}, vinf=3).said
    )


def test_single_letters_count_among_their_like(table):
    text = "a,e,i,w,vinf / 8000,0.1,10,30,3"
    assert table(text, **GUESS).inclination.item() == 10
    assert "inclination" not in table(text, altitude=300, **GUESS)  # they are another orbit's


def test_two_columns_for_one_needed_input(table):
    assert table("V_inf,Vinf_m_s / 3,3000", altitude=300).vinf.item() == 3
    with pytest.raises(dvsweep.InputError, match="could each be vinf"):
        table("V_inf,VHP / 3,4", altitude=300)


def test_windows_and_transfers(table):
    window = {"problem": dvsweep.launch_window, "target": "mars"}
    expected = table("departure,arrival / 2020-07-30,2021-02-18", **window)
    for text in (
        "departure,arrival,TOF / 2020-07-30,2021-02-18,1",
        "Launch Date,TOF (days) / 2020-07-30,203",
        "Launch Date,TOF,Arrival Date / 2020-07-30,203,2021-02-18",
        "launch_mjd,tof_d / 59060,203",
    ):
        assert same_bits(result := table(text, **window), expected)
        assert not result.said
    assert table("Departure Planet,launch,tof_d / Venus,2020-07-30,203", **window).origin == "venus"
    transfer = dvsweep.hohmann(initial_radius=along([7000]), final_radius=along([42164]))
    for titles in ("r1,r2", "R_initial_km,FinalRadius"):
        assert same_bits(table(f"{titles} / 7000,42164", dvsweep.hohmann), transfer)


def test_columns_settles_the_rest(table):
    text = "speed,Dec2,GM,vinf,q,Q (Mm) / 3000,20,5,99,7000,9"
    columns = {"speed": "vinf [m/s]", "dec2": "declination", "GM": "label", "q": "periapsis_radius"}
    result = table(text, options={"columns": columns | {"Q": "apoapsis_radius"}}, **GUESS)
    inputs = {"periapsis_radius": 7000, "apoapsis_radius": 9000, "vinf": 3, "declination": 20}
    assert result.dv.item() == dvsweep.escape_guess(construction="one_impulse", **inputs).dv.item()
    assert (result.case_vinf.item(), result.gm.item(), result.said) == (99, 5, "")


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"sped": "vinf"}, "'sped' is not a column"),
        ({"speed": "vimf"}, "did you mean vinf"),
        ({"speed": "vinf [km/s]"}, "both in km/s and in m/s"),
        ({"speed": "vinf", "x": "vinf"}, "gives vinf twice"),
        ({"speed": "vinf", "x": "altitude"}, "altitude is given twice"),
        (["speed"], "wrong form"),
    ],
)
def test_a_wrong_columns_is_refused(table, columns, words):
    with pytest.raises(dvsweep.InputError, match=words):
        table("speed (m/s),x,raan / 3000,1,0", options={"columns": columns}, altitude=300)


def test_a_study_file_says_what_fed_what(folder, caplog):
    (folder / "t.csv").write_text("Name,speed,RLA_deg\nA,3000,10\n")
    (folder / "s.toml").write_text(
        'problem = "tangent_escape"\n[inputs]\naltitude = 300\n[cases]\nfile = "t.csv"\n'
        'columns = { speed = "vinf [m/s]", RLA_deg = "right_ascension" }\n'
    )
    with caplog.at_level(logging.INFO, "dvsweep"), warnings.catch_warnings(action="error"):
        assert dvsweep.run("s.toml").vinf.item() == 3
    assert "speed -> vinf [m/s], RLA_deg -> right_ascension [deg]; labels: name" in caplog.text


def test_a_stored_label_stays_a_label(table, folder):
    first = table("vinf,RLA_deg / 3,10", options={"columns": {"RLA_deg": "label"}}, altitude=300)
    assert (first.said, first.rla_deg.item()) == ("", 10)
    assert same_bits(dvsweep.run(dvsweep.Study.from_result(first)), first)
    assert same_bits(again := table(first), first)
    assert "did you mean right_ascension" in again.said


def test_frames_and_datasets_are_named_alike(table):
    expected = table("vinf,right_ascension / 3,90", altitude=300)
    dataset = xr.Dataset({"V_inf": along([3]), "RLA": ("case", [0.25], {"units": "turn"})})
    for cases in (pd.DataFrame({"V∞": [3], "RLA_deg": [90]}), dataset):
        assert same_bits(table(cases, altitude=300), expected)


def test_a_users_problem_knows_its_own_names_in_any_spelling(table):
    @dvsweep.problem(inputs={"Isp": "s", "wavelength": "nm"}, outputs={"total": "1"})
    def add(Isp, wavelength):
        return Isp + wavelength

    assert table("Isp_s,Wavelength (µm) / 300,2", add).total.item() == pytest.approx(2300)
    assert add(Isp=300, wavelength="5 nm").total.item() == 305


def test_what_inputs_declare_that_they_give_is_what_the_problem_refuses_twice():
    model = find_problem_spec("escape")
    values = dict.fromkeys(
        (name for name, spec in model.inputs.items() if spec.table_hints.determines), 0.5
    )
    groups = [("radius", "altitude", "peri", "apo", "semi", "ecc"), ("vinf", "c3", "right", "decl")]
    for group, rest in zip(groups, ({"vinf": 3}, {"radius": 7000}), strict=True):
        names = [name for name in values if name.startswith(group)]
        for *given, last in itertools.chain(*(itertools.combinations(names, n) for n in (2, 3))):
            specs = [model.inputs[name] for name in (*given, last)]
            fits = all(can_be_given(spec, specs[:n]) for n, spec in enumerate(specs))
            try:
                inputs = dict.fromkeys((*given, last), np.nan)
                dvsweep.escape(**inputs, **rest)
            except dvsweep.InputError as error:
                assert "twice" in str(error) or fits, (given, last)
                assert "twice" not in str(error) or not fits, (given, last)
            else:
                pytest.fail("NaN was taken for a value")
