"""Tours and round trips, against slow solvers, scans of given dates, and an integrator.

They share a file so that one process compiles the kernels of both.
"""

import json

import numpy as np
import oem
import pandas as pd
import pytest
import xarray as xr
from flights import fly_tour
from support import along, cli, reference, same_bits

import dvsweep
from dvsweep.astro.tours import caches

DAY, DE440 = np.timedelta64(1, "D"), {"ephemeris": "de440"}
BARE = DE440 | {"encounter": "rendezvous"}
VENUS = {"target": "mars", "via": "venus", "departure": "2034-08-21", "cruise_time": "285 days"}
JUNO = {"target": "jupiter", "via": "earth", "departure": "2011-08-05", "arrival": "2016-07-05"}
CASSINI = {"target": "saturn", "via": "venus-venus-earth-jupiter", "venus_min_altitude": 250}
CASSINI |= {"departure": "1997-10-15", "arrival": "2004-07-01", "jupiter_min_altitude": 71492}
MARS_TRIP = {"target": "mars", "departure": "2033-04-17", "total_time": "950 days"}


def inputs_of(row, first, last):
    return {name: value for name, value in row[first:last].items() if value == value}


def test_the_reference_tours_are_reached_and_fly():
    for _, row in reference("tours").iterrows():
        inputs = inputs_of(row, "target", "uranus_min_altitude") | BARE
        dv, plan = dvsweep.tour(**inputs).dv.item(), dvsweep.tour.plan(**inputs)
        assert dv < row.dv + 1e-4, row
        assert fly_tour(plan) == pytest.approx(dv, abs=1e-8)
        for event in plan.isel(burn=plan.part == "flyby").to_dataframe().reset_index().itertuples():
            assert event.event_altitude > inputs[f"{event.center}_min_altitude"] - 1e-6


def test_given_dates_match_or_beat_the_reference():
    for row in reference("tours-dated").itertuples():
        (origin, *via, target), (start, *dates, stop) = row.route.split("-"), row.dates.split()
        inputs = {f"flyby{n}_date": date for n, date in enumerate(dates, 1)} | BARE
        inputs |= {
            f"{b}_min_altitude": h for b, h in zip(via, str(row.min_altitudes).split(), strict=True)
        }
        inputs |= {"origin": origin, "target": target, "departure": start, "arrival": stop}
        plan = dvsweep.tour.plan(**inputs, via="-".join(via))
        assert fly_tour(plan) < row.dv + 1e-5, row.name
        assert abs(plan.cruise_date.values[1:, 0] - np.array(dates, "M8[s]")).max() <= DAY


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")  # some dates give arcs through the Sun
@pytest.mark.parametrize("seed", range(6))
def test_no_scan_of_one_flybys_date_beats_the_search(seed):
    random = np.random.default_rng(seed)
    start, days = (
        np.datetime64("2030-01-01") + random.integers(3000) * DAY,
        random.integers(300, 800),
    )
    inputs = VENUS | {"departure": start, "cruise_time": f"{days} days", "initial_altitude": 300}
    inputs |= {"final_altitude": 500}
    dates = start + np.arange(20 * 24, (days - 20) * 24, 12) * np.timedelta64(1, "h")
    assert dvsweep.tour(**inputs).dv <= dvsweep.tour(**inputs, flyby1_date=dates).dv.min() + 1e-5


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
@pytest.mark.parametrize(("start", "days"), [("2027-01-27", 470), ("2033-06-30", 390)])
def test_a_narrow_minimum_on_a_leg_near_half_a_turn_is_found(start, days):
    inputs = VENUS | BARE | {"departure": start, "cruise_time": f"{days} days"}
    dates = np.datetime64(start) + np.arange(20 * 24, (days - 20) * 24) * np.timedelta64(1, "h")
    assert dvsweep.tour(**inputs).dv <= dvsweep.tour(**inputs, flyby1_date=dates).dv.min() + 1e-5


def test_a_direct_flight_is_the_best_arc_of_mission():
    inputs = {"target": "mars", "departure": ["2026-11-01", "2027-06-01"], "initial_altitude": 200}
    inputs |= {"cruise_time": ["300 days", "900 days", "1500 days"], "final_altitude": 400}
    with pytest.warns(dvsweep.CellWarning):
        arcs = dvsweep.mission(**inputs, revolutions=[0, 1, 2], branch=["left", "right"])
    best = arcs.dv.min(["revolutions", "branch"])
    np.testing.assert_allclose(dvsweep.tour(**inputs, via="none").dv, best, rtol=1e-10)


@pytest.mark.parametrize(("inputs", "burn", "saving"), [(JUNO, 0.76, 2), (CASSINI, 0.45, 1)])
def test_a_deep_space_burn_leverages_the_excess_speed(inputs, burn, saving):
    found = dvsweep.tour(**inputs, **BARE, deep_space_burns=[False, True], outputs="all")
    assert found.deep_space_dv.values == pytest.approx([0, burn], abs=0.02)
    assert found.dv[0] - found.dv[1] > saving
    plan = dvsweep.tour.plan(**inputs, **BARE, deep_space_burns=True)
    assert fly_tour(plan) == pytest.approx(found.dv[1].item(), abs=1e-8)


def test_a_broken_plane_removes_the_ridge_and_never_costs_more():
    inputs = {"target": "mars", "via": "none", "departure": "2026-11-20", "initial_altitude": 200}
    inputs |= {"cruise_time": 86400.0 * np.arange(200, 360), "final_altitude": 400}
    dv = dvsweep.tour(**inputs, deep_space_burns=[False, True]).dv.transpose(
        "deep_space_burns", ...
    )
    assert (dv[1] <= dv[0]).all()
    assert dv[0].max() > 12 and dv[1].max() == dv[0, 0] and abs(np.diff(dv[1])).max() < 0.1


def test_a_resonance_may_follow_the_launch():
    inputs = JUNO | BARE | {"flyby1_date": "2013-08-05"}
    plan = dvsweep.tour.plan(**inputs)
    assert plan.leg_kind[0] == "2:1"
    assert np.diff(plan.cruise_date[0])[0] / DAY == pytest.approx(2 * 365.256363)
    assert fly_tour(plan) >= dvsweep.tour(**JUNO, **BARE).dv - 1e-6


def test_limits_steer_the_search():
    inputs = JUNO | BARE | {"outputs": ["dv", "c3", "arrival_vinf"]}
    free = dvsweep.tour(**inputs)
    for limit, output, value in (("max_c3", "c3", 25), ("max_arrival_vinf", "arrival_vinf", 5.435)):
        held = dvsweep.tour(**inputs, **{limit: value})
        assert held[output] <= value < free[output] and held.dv > free.dv
    with pytest.warns(dvsweep.CellWarning, match="max_c3"):
        assert dvsweep.tour(**VENUS, max_c3=[0.1, 100]).dv.isnull().values.tolist() == [True, False]


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning", "ignore:the bundled launchers")
def test_a_launcher_seeks_the_most_mass():
    inputs = VENUS | {"launcher": "atlas-v-551", "isp": 320, "final_altitude": 500}
    dates = np.datetime64("2034-11-20") + np.arange(0, 60 * 24) * np.timedelta64(1, "h")
    best, scan = dvsweep.tour(**inputs), dvsweep.tour(**inputs, flyby1_date=dates)
    assert scan.final_mass.max() - 1e-3 <= best.final_mass <= scan.final_mass.max() + 1
    mass = best.launch_mass.item() + 5
    assert 0 <= dvsweep.tour(**inputs, initial_mass=mass).launch_margin < 0.1


def test_the_ends_are_solved_as_a_mission_solves_them():
    ends = {"initial_altitude": 300, "initial_inclination": 2, "final_altitude": 500} | DE440
    found = dvsweep.tour(**VENUS, **ends, outputs="all")
    aim = {name: found[name].item() for name in ("c3", "right_ascension", "declination")}
    escape = dvsweep.escape(altitude=300, inclination=2, raan="free", max_radius=150_000, **aim)
    assert found.departure_dv.item() == pytest.approx(escape.dv.item(), abs=1e-7)
    assert fly_tour(dvsweep.tour.plan(**VENUS, **ends)) == pytest.approx(found.dv.item(), abs=1e-8)


GRID = {
    "target": "jupiter",
    "via": ["none", "earth", "venus-earth", "mars-venus-earth"],
    "departure": ["2030-01-01", "2031-03-01"],
    "cruise_time": ["1500 days", "1900 days", "2600 days"],
    "encounter": "rendezvous",
    "outputs": "all",
}


@pytest.fixture(scope="module")
def grid():
    return dvsweep.tour(**GRID)


def test_a_cell_has_the_same_bits_in_any_grid(grid, chunk_cells):
    for via, time in np.ndindex(4, 2):
        caches.LEG_TABLES.clear()
        caches.LAYERS.clear()
        cell = {"via": GRID["via"][via], "cruise_time": GRID["cruise_time"][time]}
        assert same_bits(dvsweep.tour(**GRID | cell), grid.isel(via=via, cruise_time=time))
    chunk_cells(5)
    assert same_bits(dvsweep.tour(**GRID, lazy=True).compute(), grid)


def test_flyby_outputs_are_blank_only_where_there_is_no_such_flyby(grid):
    assert "flyby4_date" not in grid and grid.flyby2_date.dtype.kind == "M"
    for name in ("flyby2_date", "flyby2_altitude", "flyby2_dv"):
        assert grid[name].notnull().mean(["departure", "cruise_time"]).values.tolist() == [
            0,
            0,
            1,
            1,
        ]
    total = sum(grid[f"flyby{n}_dv"].fillna(0) for n in (1, 2, 3))
    np.testing.assert_allclose(grid.departure_dv + total + grid.arrival_dv, grid.dv)


@pytest.mark.parametrize("suffix", ["nc", "zarr"])
def test_dates_are_stored_reused_bounded_and_ranked(grid, folder, suffix):
    inputs = {name: value for name, value in GRID.items() if name != "outputs"}
    with dvsweep.run(dvsweep.Study("tour", inputs, "all"), f"a.{suffix}") as stored:
        assert same_bits(grid, stored)
    assert same_bits(dvsweep.tour(**GRID, reuse=f"a.{suffix}"), grid)
    bound = {"flyby1_date": {"max": "2031-12-01"}}
    best = dvsweep.tour(**GRID, subject_to=bound, minimize="dv", over=["via", "departure"])
    allowed = grid.dv.where(~(grid.flyby1_date > np.datetime64("2031-12-01")))
    np.testing.assert_array_equal(best.dv, allowed.min(["via", "departure"]))
    assert same_bits(dvsweep.run(dvsweep.Study.from_result(best)), best)
    lines = (
        cli("show", f"a.{suffix}").stdout.split("sequences, by their best dv:\n")[1].splitlines()
    )
    order = grid.via.sortby(grid.dv.min(["departure", "cruise_time"])).values.tolist()
    assert [line.split()[0] for line in lines[1:5]] == order


def test_sequences_come_from_a_description_or_a_table(folder):
    inputs = VENUS | {"cruise_time": "900 days"}
    every = dvsweep.tour(**inputs | {"via": {"bodies": ["venus", "Earth"], "max_flybys": 2}})
    assert every.sizes["via"] == 7
    (folder / "a.csv").write_text(
        "via,flyby1_date\nnone,\nVenus > Earth,\nvenus,2034-12-19\nvulcan,\n"
    )
    with pytest.warns(dvsweep.CellWarning, match="1 invalid_input"):
        rows = dvsweep.tour(**inputs | {"via": None}, cases="a.csv")
    np.testing.assert_array_equal(rows.dv[:2], every.dv.sel(via=["none", "venus-earth"]))
    assert rows.dv[2] > every.dv.sel(via="venus")


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"via": "venus-erth"}, "did you mean earth"),
        ({"via": "-".join(["venus"] * 6)}, "at most 5"),
        (
            {"via": {"bodies": ["venus", "earth", "mars", "jupiter", "saturn"], "max_flybys": 5}},
            "2,000",
        ),
        ({"via": {"bodies": "venus"}}, "write via like"),
        ({"via": None}, "via is missing"),
        ({"launcher": "atlas-v-551"}, "give isp"),
        ({"flyby2_date": "2035-01-01"}, "no such flyby"),
    ],
)
def test_bad_input_names_its_cause(inputs, words):
    with pytest.raises(dvsweep.InputError, match=words):
        dvsweep.tour(**VENUS | inputs)


def test_bad_dates_spoil_only_their_cell_and_mission_points_here():
    inputs = {"cruise_time": along(86400.0 * np.array([285, 30, 285]))}
    inputs["flyby1_date"] = along(np.array(["2034-12-19", "NaT", "2034-01-01"], "M8[s]"))
    with pytest.warns(dvsweep.CellWarning):
        assert dvsweep.tour(**VENUS | inputs).dv.notnull().values.tolist() == [True, False, False]
    with pytest.raises(dvsweep.InputError, match="use the problem tour"):
        dvsweep.mission(**VENUS)


def test_a_plan_is_drawn_exported_and_printed(folder):
    plan = dvsweep.tour.plan(**CASSINI, **BARE, deep_space_burns=True, isp=320, final_mass=1000)
    assert plan.mass_after[-1].item() == pytest.approx(1000)
    labels = [text.get_text() for text in dvsweep.plot(plan).legends[0].get_texts()]
    assert len(labels) == 7 and "1999-08-17: Earth at 300 km" in labels[4]
    segments = list(oem.OrbitEphemerisMessage.open(dvsweep.export(plan, "a.oem")[0]))
    ends = [list(segment)[-1].position for segment in segments]
    np.testing.assert_allclose(np.delete(ends, 1, axis=0), plan.cruise_position[:, 1], atol=10)
    assert "a-flyby4.opm" in [path.name for path in dvsweep.export(plan, "a.opm")]
    done = cli("solve", "tour", *(f"{name}={value}" for name, value in VENUS.items()), "--json")
    assert json.loads(done.stdout)["outputs"]["flyby1_date"].startswith("2034-12"), done


def test_the_reference_round_trips_are_reached_and_fly():
    for _, row in reference("round-trips").iterrows():
        inputs = inputs_of(row, "target", "max_entry_speed") | DE440
        found = dvsweep.round_trip(**inputs, outputs=["dv", "entry_speed"])
        assert found.dv.item() == pytest.approx(row.dv, abs=1e-5), row
        assert found.entry_speed.item() == pytest.approx(row.entry_speed, abs=2e-3)
        assert fly_tour(dvsweep.round_trip.plan(**inputs)) == pytest.approx(
            found.dv.item(), abs=1e-8
        )


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
@pytest.mark.parametrize("target", ["venus", "mars"])
def test_no_scan_of_both_dates_beats_a_round_trip(target, chunk_cells):
    random = np.random.default_rng(7)
    starts = np.datetime64("2030-01-01") + random.integers(0, 3000, 12) * DAY
    totals, least = random.integers(300, 1200, 12), random.integers(0, 100, 12)
    most = least + random.choice([0, 30, 2000], 12)
    times = {"total_time": totals, "min_stay": least, "max_stay": most}
    cases = pd.DataFrame({name: 86400 * days for name, days in times.items()}).assign(
        departure=starts
    )
    found = dvsweep.round_trip(target=target, cases=cases, return_by="rendezvous")
    for n, days in enumerate(totals):
        dates = starts[n] + np.arange(20, days - 19) * DAY
        arcs = {"revolutions": [0, 1, 2], "branch": ["left", "right"], "encounter": "rendezvous"}
        out = dvsweep.mission(target=target, departure=starts[n], arrival=dates, **arcs)
        back = dvsweep.mission(
            origin=target, target="earth", departure=dates, arrival=dates[-1] + 20 * DAY, **arcs
        )
        stays = (back.departure - out.arrival) / DAY
        costs = sum(leg.dv.min(["revolutions", "branch"]) for leg in (out, back))
        assert found.dv[n] <= costs.where((stays >= least[n]) & (stays <= most[n])).min() + 1e-5
        assert least[n] - 1e-6 <= found.stay_time[n] / 86400 <= most[n] + 1e-6
    chunk_cells(5)
    assert same_bits(dvsweep.round_trip(target=target, cases=cases, return_by="rendezvous"), found)


def test_one_ellipse_serves_both_the_capture_and_the_escape():
    inputs = MARS_TRIP | DE440 | {"final_periapsis_altitude": 300, "final_period": "1 sol"}
    found, plan = dvsweep.round_trip(**inputs, outputs="all"), dvsweep.round_trip.plan(**inputs)
    assert fly_tour(plan) == pytest.approx(found.dv.item(), abs=1e-8)
    entered, left = (
        plan.isel(burn=plan.part == p).isel(burn=n) for p, n in (("arrival", -1), ("return", 0))
    )
    momenta = (
        np.cross(entered.position, entered.velocity + entered.delta_v),
        np.cross(left.position, left.velocity),
    )
    np.testing.assert_allclose(*momenta, atol=1e-3)
    random = np.random.default_rng(1)
    angles = {"inclination": 180, "raan": 360, "argument_of_periapsis": 360}
    fixed = {f"final_{name}": along(random.uniform(0, top, 300)) for name, top in angles.items()}
    assert found.dv <= dvsweep.round_trip(**inputs, **fixed).dv.min()


def test_a_round_trip_loses_to_gravity_at_each_orbit():
    craft = {"thrust": 3000, "isp": 320, "initial_mass": 3000}
    found = dvsweep.round_trip(
        **MARS_TRIP, **craft, initial_altitude=300, final_altitude=400, outputs="all"
    )
    mass, loss = 3000.0, 0.0
    for body, height, vinf, is_capture, dv in (
        ("earth", 300, np.sqrt(found.c3), False, found.departure_dv),
        ("mars", 400, found.arrival_vinf, True, found.arrival_dv),
        ("mars", 400, found.return_vinf, False, found.return_dv),
    ):
        low, high = ("final", "initial") if is_capture else ("initial", "final")
        orbits = {f"{low}_apoapsis_altitude": height, f"{high}_vinf": vinf.item()}
        burn = dvsweep.finite_burn(
            body=body, periapsis_altitude=height, **orbits, **craft | {"initial_mass": mass}
        )
        assert (burn.dv - burn.gravity_loss).item() == pytest.approx(dv.item())
        mass, loss = burn.final_mass.item(), loss + burn.gravity_loss.item()
    assert (found.gravity_loss.item(), found.final_mass.item()) == pytest.approx((loss, mass))


def test_a_stay_that_cannot_fit_spoils_only_its_cell():
    stays = {"min_stay": ["10 days", "930 days"], "max_stay": ["1 day", "940 days"]}
    with pytest.warns(dvsweep.CellWarning):
        found = dvsweep.round_trip(**MARS_TRIP, **stays)
    xr.testing.assert_equal(found.dv.notnull(), (found.min_stay < 1e6) & (found.max_stay > 1e6))


def test_dates_that_were_found_stay_free_in_cases_and_hold_if_they_are_given():
    inputs = {"target": "jupiter", "via": "earth-earth", "initial_altitude": 200}
    inputs |= {"departure": ["1989-09-01", "1989-09-25"], "cruise_time": "2325 days"}
    found = dvsweep.tour(**inputs, outputs=["dv", "flyby1_date", "flyby2_date"])
    higher = dvsweep.tour(**inputs, earth_min_altitude=5000)
    assert (dvsweep.tour(cases=found, earth_min_altitude=5000).dv == higher.dv).all()
    dates = {name: found[name] for name in ("flyby1_date", "flyby2_date")}
    assert (dvsweep.tour(**inputs, **dates).dv < found.dv + 1e-3).all()


def test_an_unreadable_flyby_date_is_not_taken_as_free():
    table = pd.DataFrame({"flyby1_date": ["2034-12-19", "2034-12-32"]})
    with pytest.warns(dvsweep.CellWarning, match="missing_input"):
        assert dvsweep.tour(**VENUS, cases=table).dv.isnull().values.tolist() == [False, True]


def test_a_long_burn_at_a_flyby_gets_a_warning():
    with pytest.warns(UserWarning, match="over an hour"):
        dvsweep.tour(**JUNO, isp=320, final_mass=900, thrust=400)
