"""Masses and launchers, against the rocket equation and SciPy's interpolation."""

import csv
import json
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.interpolate import PchipInterpolator
from support import ROOT, cli, same_bits

import dvsweep
from dvsweep.problems import find_problem_spec, problem_names

G0 = 9.80665e-3
GEO = {"initial_altitude": 300, "final_altitude": 35786}
LEG = {"target": "mars", "departure": "2028-11-22", "arrival": "2029-09-14"}
MARS = LEG | {"final_periapsis_altitude": 300, "final_period": "4 sol"}
HEAVY = "falcon-heavy-recoverable"
CURVES = pd.read_csv(ROOT / "sweep/astro/vehicles/launchers.csv")
WITH_DV = [name for name in problem_names() if "dv" in find_problem_spec(name).outputs]


@pytest.mark.parametrize("name", sorted(set(WITH_DV) - {"finite_burn"}))
def test_every_problem_with_a_dv_has_masses_and_so_has_its_plan(name):
    problem, case = getattr(dvsweep, name), find_problem_spec(name).samples[0]
    if case.get("body") == "canonical":
        pytest.skip("its sample has no units")
    plain, found = (
        problem(**case, outputs="dv"),
        problem(**case, isp=[300, 450], initial_mass="2 t"),
    )
    assert list(found.data_vars)[-3:] == ["final_mass", "propellant_mass", "status"]
    assert "final_mass" not in problem(**case, outputs="all").variables
    np.testing.assert_allclose(found.final_mass, 2000 * np.exp(-plain.dv / G0 / found.isp))
    np.testing.assert_allclose(found.final_mass + found.propellant_mass, 2000)
    if find_problem_spec(name).planner is None:
        return
    plan = problem.plan(**case, isp=300, initial_mass=2000)
    assert plan.mass_before[0] == 2000
    assert plan.mass_after[-1].item() == pytest.approx(found.final_mass[0].item())


def test_margins_size_the_propellant_and_leave_dv_alone():
    sizing = {"isp": 320, "dv_margin": "5 %", "extra_dv": "100 m/s"}
    found = dvsweep.hohmann(**GEO, **sizing, final_mass="2204.62262185 lbm")
    assert found.dv == dvsweep.hohmann(**GEO).dv
    expected = 1000 * np.exp((1.05 * found.dv.item() + 0.1) / (320 * G0))
    assert found.initial_mass.item() == pytest.approx(expected)
    back = dvsweep.hohmann(**GEO, **sizing, initial_mass=expected)
    assert back.final_mass.item() == pytest.approx(1000)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"isp": 300}, "give initial_mass or final_mass"),
        ({"initial_mass": 5}, "isp is not"),
        ({"dv_margin": 0.1}, "isp is not"),
        ({"isp": 300, "initial_mass": 5, "final_mass": 4}, "keep one"),
        ({"isp": 300, "initial_mass": 5, "dv_margin": 5}, "0.05"),
        ({"isp": 300, "initial_mass": "5 N"}, "wrong unit"),
        ({"outputs": ["final_mass"]}, "give isp"),
        ({"subject_to": {"propellant_mass": {"max": 1}}}, "give isp"),
    ],
)
def test_an_incomplete_spacecraft_is_refused(inputs, words):
    with pytest.raises(dvsweep.InputError, match=words):
        dvsweep.hohmann(**GEO, **inputs)


def test_a_bad_mass_spoils_only_its_own_cell():
    with pytest.warns(dvsweep.CellWarning, match="initial_mass"):
        found = dvsweep.hohmann(**GEO, isp=300, initial_mass=[1, -1, np.nan])
    assert found.status.values.tolist() == [0, 2, 1]
    assert found.final_mass.isnull().values.tolist() == [False, True, True]


def test_a_column_stays_a_label_until_the_run_needs_it():
    table = pd.DataFrame({"final_altitude": [2e4, 3e4], "isp": [300, 400], "final_mass": [1, 2]})
    with pytest.warns(UserWarning, match="nothing in this run needs"):
        old = dvsweep.hohmann(initial_altitude=300, cases=table)
    assert list(old.data_vars) == ["dv", "status"] and old.isp.values.tolist() == [300, 400]
    found = dvsweep.hohmann(initial_altitude=300, cases=table, outputs=["initial_mass"])
    np.testing.assert_allclose(found.initial_mass, [1, 2] * np.exp(old.dv / G0 / table.isp.values))
    assert same_bits(dvsweep.hohmann(cases=found)[["initial_mass"]], found)
    mapped = dvsweep.hohmann(initial_altitude=300, cases={"file": table, "columns": {"isp": "isp"}})
    assert same_bits(mapped[["initial_mass"]], found)


@pytest.mark.parametrize("name", CURVES.launcher.unique())
@pytest.mark.filterwarnings("ignore")
def test_launch_mass_follows_the_curve_and_never_extrapolates(name):
    curve = CURVES[CURVES.launcher == name]
    times = 86400 * np.linspace(90, 400, 300)
    window = {"target": "mars", "departure": "2026-11-01", "cruise_time": times}
    c3, found = dvsweep.launch_window(**window).c3, dvsweep.launch_window(**window, launcher=name)
    expected = PchipInterpolator(curve.c3, curve.launch_mass, extrapolate=False)(c3)
    np.testing.assert_allclose(found.launch_mass, expected, rtol=1e-12)
    assert ((found.status == 5) == (c3 > curve.c3.max())).all()
    assert found.c3.isnull().any() and found.c3.notnull().any()


def test_a_launcher_pays_for_the_departure():
    found = dvsweep.mission(**MARS, launcher=HEAVY, isp=320, outputs="all")
    assert (found.departure_dv, found.dv) == (0, found.arrival_dv)
    assert (found.c3.item(), found.dv.item()) == pytest.approx((9.19, 0.933), abs=6e-3)
    assert found.initial_mass == found.launch_mass
    heavy = dvsweep.mission(**MARS, launcher=HEAVY, isp=320, final_mass=5000)
    assert heavy.launch_margin == found.launch_mass - heavy.initial_mass < 0
    light = dvsweep.mission(**MARS, launcher=HEAVY, initial_mass=1000)
    assert light.launch_margin == found.launch_mass - 1000
    with pytest.raises(dvsweep.InputError, match="no initial orbit"):
        dvsweep.mission(**MARS, launcher=HEAVY, initial_altitude=200)
    with pytest.raises(dvsweep.InputError, match="only from Earth"):
        dvsweep.mission(**MARS, launcher=HEAVY, origin="venus")


def test_a_launch_to_a_flyby_has_a_plan_with_no_burns(folder):
    plan = dvsweep.mission.plan(**LEG, launcher=HEAVY, isp=300)
    assert plan.sizes["burn"] == 0 and dvsweep.plot(plan).axes
    departure, arrival = (path.read_text() for path in dvsweep.export(plan, "a.opm"))
    assert "EPOCH = 2028-11-22" in departure and "EPOCH = 2029-09-14" in arrival
    assert (
        cli(
            "solve", "mission", *(f"{k}={v}" for k, v in LEG.items()), f"launcher={HEAVY}", "isp=1"
        ).returncode
        == 0
    )


def test_a_run_warns_once_of_a_steep_declination_unless_it_is_bounded(chunk_cells, folder):
    chunk_cells(3)
    dates = {"start": "2028-10-20", "stop": "2028-12-16", "step": "4 days"}
    inputs = MARS | {"departure": dates, "launcher": "falcon-heavy-expendable"}
    assert (
        abs(dvsweep.mission(**MARS | {"departure": dates}, outputs="declination").declination).max()
        > 29
    )
    with pytest.warns(UserWarning, match="within 28.5") as caught:
        dvsweep.mission(**inputs)
    assert len(caught) == 1
    with pytest.warns(UserWarning, match="within 28.5"):
        dvsweep.run(dvsweep.Study("mission", inputs), output="a.nc").close()
    with warnings.catch_warnings(action="error"):
        dvsweep.mission(**inputs, subject_to={"declination": {"min": -28.5, "max": 28.5}})


def test_a_users_own_curve_is_an_axis_and_is_recorded(folder):
    (path := folder / "My Rocket.csv").write_text("C3 [km^2/s^2];launch_mass [t]\n30;1,0\n10;3,0\n")
    inputs = LEG | {"departure": ["2028-11-03", "2028-11-22"], "launcher": [path.name, HEAVY]}
    found = dvsweep.launch_window(**inputs)
    own = found.sel(launcher=path.name)
    np.testing.assert_allclose(own.launch_mass, [3000 - 100 * (own.c3[0] - 10), 3000])
    assert json.loads(found.study)["context"]["launcher"][path.name]["c3"] == [10, 30]
    path.write_text("c3,launch_mass\n0,900\n40,100\n")
    with pytest.raises(dvsweep.InputError, match="has changed"):
        dvsweep.launch_window(**inputs, reuse=found)
    path.unlink()
    assert same_bits(dvsweep.run(dvsweep.Study.from_result(found)), found)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0,9\n20,5\n10,7\n20,4", "row 5.*repeats"),
        ("20,8\n0,9\n10,7", "row 2.*must fall"),
        ("0,9\n10,\n20,5", "row 3.*no number"),
        ("0,9\n10,lots\n20,5", "row 3.*no number"),
    ],
)
def test_a_bad_curve_is_refused_by_its_row(folder, rows, words):
    (folder / "r.csv").write_text(f"c3,launch_mass\n{rows}\n")
    with pytest.raises(dvsweep.InputError, match=words):
        dvsweep.launch_window(**LEG, launcher="r.csv")


@pytest.mark.filterwarnings("ignore:the bundled launchers")
def test_mass_can_be_maximised_bounded_refined_and_put_on_a_front(chunk_cells):
    times = 86400.0 * np.arange(260, 340, 10)
    inputs = {k: v for k, v in MARS.items() if k != "arrival"} | {"launcher": HEAVY, "isp": 320}
    dense = dvsweep.mission(**inputs, cruise_time=np.linspace(times[0], times[-1], 5000))
    chunk_cells(3)
    ask = {"cruise_time": times, "maximize": "final_mass", "over": "cruise_time", "refine": True}
    assert dvsweep.mission(**inputs, **ask).final_mass.item() == pytest.approx(
        dense.final_mass.max().item(), abs=1e-3
    )
    limit = float(dense.propellant_mass.median())
    bounded = dvsweep.mission(**inputs, **ask, subject_to={"propellant_mass": {"max": limit}})
    best = dense.final_mass.where(dense.propellant_mass <= limit).max()
    assert bounded.final_mass.item() == pytest.approx(best.item(), abs=0.2)
    front = dvsweep.pareto(dense, minimize="cruise_time", maximize="final_mass")
    assert same_bits(dvsweep.mission(cases=front)[["final_mass"]], front)
    xr.testing.assert_equal(
        dvsweep.mission(**inputs, cruise_time=times, lazy=True).compute(),
        dvsweep.mission(**inputs, cruise_time=times),
    )


def test_an_opm_has_the_plans_masses(folder):
    plan = dvsweep.mission.plan(**MARS, initial_altitude=200, isp=320, initial_mass=9000)
    texts = [path.read_text() for path in dvsweep.export(plan, "a.opm")]
    for n, text in enumerate(texts):
        values = dict(
            line.split(" [")[0].split(" = ") for line in text.splitlines() if "MASS =" in line
        )
        assert float(values["MASS"]) == pytest.approx(plan.mass_before[n])
        assert float(values["MAN_DELTA_MASS"]) == pytest.approx(
            plan.mass_after[n] - plan.mass_before[n]
        )
        assert "placeholder" not in text


def test_solve_prints_and_saves_a_budget_that_adds_up(folder):
    inputs = MARS | {"initial_altitude": 200, "isp": 320, "final_mass": 900, "thrust": "20 kN"}
    inputs |= {"dv_margin": 0.03, "extra_dv": 0.05}
    arguments = [f"{name}={value}" for name, value in inputs.items()]
    done, found = cli("solve", "mission", *arguments, "--csv", "b.csv"), dvsweep.mission(**inputs)
    assert "mass left [kg]" in done.stdout, done.stderr
    _, *rows = csv.reader((folder / "b.csv").read_text("utf-8-sig").splitlines())
    assert [row[0] for row in rows] == ["departure 1", "arrival 1", "margin", "extra_dv", "total"]
    assert rows[1][1] == "2029-09-14 00:00:00"
    numbers = np.array([row[2:] for row in rows], float)
    np.testing.assert_allclose(numbers[:-1, :3].sum(0), numbers[-1, :3])
    np.testing.assert_allclose(numbers[-1, 1:], [found.gravity_loss, found.propellant_mass, 900])
    (folder / "mine.csv").write_text("a,b\n")
    assert cli("solve", "mission", *arguments, "--csv", "mine.csv").returncode == 2


def test_a_run_with_an_engine_reads_the_columns_of_launcher_and_thrust():
    table = pd.DataFrame({"launcher": ["atlas-v-401", HEAVY], "thrust": [900, 3000]})
    found = dvsweep.mission(**MARS, isp=320, cases=table)
    for n, row in table.iterrows():
        assert found.final_mass[n] == dvsweep.mission(**MARS, isp=320, **row).final_mass


def test_all_outputs_leave_a_label_with_a_new_outputs_name_alone():
    table = pd.DataFrame({"revolutions": [0, 0], "earth_range": [1.5, 2.5]})
    with pytest.warns(UserWarning, match="earth_range"):
        found = dvsweep.launch_window(**LEG, cases=table, outputs="all")
    assert found.earth_range.values.tolist() == [1.5, 2.5]
    earlier = dvsweep.launch_window(**LEG, prograde=[True], outputs="all")
    assert "earth_range" in dvsweep.launch_window(cases=earlier, outputs="all").data_vars


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        (MARS | {"initial_altitude": 200, "passes": 8, "initial_max_radius": 5e4}, "fewer passes"),
        (LEG | {"encounter": "rendezvous", "thrust": 0.1}, "over 5% of the flight"),
        (MARS | {"launcher": HEAVY, "passes": 3}, "passes has no effect"),
        (MARS | {"extra_dv": 100}, "extra_dv is in km/s"),
    ],
)
def test_a_spacecraft_beyond_the_model_gets_a_warning(inputs, words):
    with pytest.warns(UserWarning, match=words):
        dvsweep.mission(**{"thrust": 2000, "isp": 320, "initial_mass": 1000} | inputs)


def test_a_message_without_burns_still_has_the_mass(folder):
    plan = dvsweep.mission.plan(**LEG, launcher=HEAVY, isp=320, initial_mass=1234)
    for path in dvsweep.export(plan, "flyby.opm"):
        assert "MASS = 1.234000000000000e+03 [kg]" in path.read_text()


def test_a_bundled_study_finds_a_launcher_in_the_current_folder(folder):
    (folder / "own.csv").write_text("c3,launch_mass\n0,900\n500,900\n")
    cli("run", "mars-proposal", "--set", "launcher=own.csv", "--no-plots")
    with dvsweep.open_result("mars-proposal.nc") as result:
        assert result.launch_mass.max() == 900
