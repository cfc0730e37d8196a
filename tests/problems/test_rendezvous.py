"""`rendezvous` against its reference, other methods, and a flight of its plans in NumPy."""

import itertools

import numpy as np
import oem
import pytest
import satellite_flights as flights
from satellite_flights import DAY, RADIUS, fly
from support import along, reference, same_bits, total_dv

import dvsweep
from benchmarks.rendezvous import FAMILIES, random_pairs

GEO = {"initial_altitude": 35_786, "final_altitude": 35_786, "initial_mean_anomaly": 0}
PAIR = {"initial_altitude": 700, "initial_inclination": 98, "final_altitude": 780}
PAIR |= {"final_inclination": 98.4, "final_raan": 12, "flight_time": 60 * DAY}
PLACES = {"initial_mean_anomaly": 10, "final_mean_anomaly": 200}


def assert_flies(**inputs):
    """The plan ends at the target, keeps its limits, and costs what its cell does."""
    plan, cell = dvsweep.rendezvous.plan(**inputs), dvsweep.rendezvous(**inputs, outputs="all")
    (position, velocity), apsides = fly(plan, inputs)
    assert position < 0.02 and velocity < 2e-5
    assert total_dv(plan) == pytest.approx(float(cell.dv), rel=1e-9)
    assert plan.sizes["burn"] == cell.impulses_used
    assert float(plan.time[-1] + plan.wait_time) == pytest.approx(float(cell.arrival_time))
    ends = [flights.orbit_from(inputs, prefix)[:2] for prefix in ("initial_", "final_")]
    lowest = min(inputs.get("min_altitude", 300), *(a * (1 - e) - RADIUS for a, e in ends))
    highest = max(a * (1 + e) - RADIUS for a, e in ends)
    highest = max(inputs.get("max_altitude", highest + 2000), highest)
    assert (apsides > lowest - 0.005).all() and (apsides < highest + 0.005).all()
    return cell, apsides


def test_the_reference_is_held_and_its_plans_fly():
    table = reference("rendezvous")
    for expected, row in zip(table.pop("dv"), table.to_dict("records"), strict=True):
        assert 0.999 * expected < assert_flies(**row)[0].dv < 1.01 * expected + 0.002


@pytest.mark.parametrize("match_phase", [False, True])
@pytest.mark.parametrize("family", FAMILIES)
def test_random_plans_fly(family, match_phase):
    shortest, longest, _ = FAMILIES[family]
    times = np.geomspace(max(shortest, 0.6 * DAY), longest, 12)
    for time, row in zip(times, random_pairs(family, 12, 30).to_dict("records"), strict=True):
        assert_flies(**row, flight_time=time, match_phase=match_phase)


@pytest.mark.parametrize("inclinations", [(0, 0), (0, 3), (180, 180), (90, 90), (63.4, 116.6)])
@pytest.mark.parametrize("e", [0, 0.2])
@pytest.mark.parametrize("places", [{}, PLACES], ids=["free", "phased"])
def test_special_planes_and_the_greatest_eccentricity_fly(inclinations, e, places):
    sizes = {"initial_semi_major_axis": 9000, "final_semi_major_axis": 9100}
    shapes = {"initial_eccentricity": e / 2, "final_eccentricity": e, "final_raan": 4}
    planes = dict(zip(("initial_inclination", "final_inclination"), inclinations, strict=True))
    assert_flies(**sizes, **shapes, **planes, **places, flight_time=20 * DAY)


@pytest.mark.parametrize("time", [300, 1500, 4000])
@pytest.mark.parametrize("start", [{}, {"initial_mean_anomaly": 70}], ids=["anywhere", "given"])
def test_a_flight_of_under_a_revolution_flies(time, start):
    orbits = {"initial_altitude": 500, "final_altitude": 520, "final_inclination": 0.1}
    assert_flies(**orbits, **start, flight_time=time)


def test_the_drift_orbit_keeps_to_the_limits_and_is_the_one_reported():
    usual = assert_flies(**PAIR)[0]
    cell, apsides = assert_flies(**PAIR, min_altitude=720, max_altitude=760)
    assert apsides[1].min() >= 720 and apsides[1].max() <= 760 and cell.dv > usual.dv
    assert float(cell.drift_altitude) == pytest.approx(apsides[1].mean())
    plan = dvsweep.rendezvous.plan(**PAIR, min_altitude=720, max_altitude=760)
    drift = flights.elements_of(plan.position.values[2], plan.velocity.values[2])
    assert float(cell.drift_inclination) == pytest.approx(np.degrees(drift[2]))
    assert float(cell.drift_time) == pytest.approx(float(plan.time[2] - plan.time[1]))


def test_an_orbit_below_min_altitude_can_be_left():
    orbits = {"initial_altitude": 200, "final_altitude": 420, **PLACES}
    cell = assert_flies(**orbits, flight_time=2 * DAY)[0]
    hohmann = dvsweep.hohmann(initial_altitude=200, final_altitude=420).dv
    assert float(cell.dv) == pytest.approx(float(hohmann), rel=1e-3) and cell.impulses_used == 2


def test_orbits_that_are_both_below_the_default_limit_are_warned_of():
    orbits = {"initial_altitude": 250, "final_altitude": 250, **PLACES}
    with pytest.warns(UserWarning, match="below the default min_altitude"):
        dvsweep.rendezvous(**orbits, flight_time=2 * DAY)


def test_the_node_is_closed_either_way_round():
    """Half a turn apart, a little either side must cost about the same as the other way does."""
    orbits = {"initial_altitude": 800, "final_altitude": 800, "flight_time": 300 * DAY}
    orbits |= {"initial_inclination": 50, "final_inclination": 50}
    found = dvsweep.rendezvous(**orbits, final_raan=[90, 270, 450], outputs="all")
    assert found.drift_altitude[0] > 800 > found.drift_altitude[1]
    assert float(found.dv[2]) == pytest.approx(float(found.dv[0]))
    assert (found.dv < 0.3).all()


def test_waiting_for_the_planes_to_meet_costs_only_a_hohmann_transfer():
    inputs = {"initial_altitude": 500, "final_altitude": 900, "final_raan": -20}
    inputs |= {"initial_inclination": 50, "final_inclination": 50, "flight_time": 100 * DAY}
    cell = assert_flies(**inputs)[0]
    rates = [flights.rates(RADIUS + altitude, 0, np.radians(50))[0] for altitude in (500, 900)]
    assert float(cell.wait_time) == pytest.approx(np.radians(-20) / (rates[0] - rates[1]), rel=2e-3)
    hohmann = dvsweep.hohmann(initial_altitude=500, final_altitude=900).dv
    assert float(cell.dv) == pytest.approx(float(hohmann), rel=1e-3) and cell.drift_time == 0


def test_a_plane_change_alone_is_one_burn():
    inputs = {"initial_altitude": 700, "final_altitude": 700, "flight_time": 6000}
    cell = assert_flies(**inputs, initial_inclination=89.5, final_inclination=90.5)[0]
    speed = np.sqrt(flights.MU / (RADIUS + 700))
    assert float(cell.dv) == pytest.approx(2 * speed * np.sin(np.radians(0.5)), rel=1e-5)
    assert cell.impulses_used == 1


def test_eccentricity_costs_what_orbit_transfer_finds_where_j2_is_negligible():
    random, orbits = np.random.default_rng(5), {"body": "venus"}
    for end in ("initial_", "final_"):
        orbits[end + "periapsis_altitude"] = along(random.uniform(1500, 1900, 150))
        orbits[end + "eccentricity"] = along(random.uniform(0, 0.1, 150))
        orbits[end + "inclination"] = along(random.uniform(40, 43, 150))
        orbits[end + "raan"] = along(random.uniform(0, 3, 150))
        orbits[end + "argument_of_periapsis"] = along(random.uniform(0, 360, 150))
    found = dvsweep.rendezvous(**orbits, flight_time=DAY).dv
    limits = {"min_altitude": 300, "max_altitude": 6000}
    two, three = (dvsweep.orbit_transfer(**orbits, **limits, impulses=n).dv for n in (2, 3))
    assert (found < 1.01 * two).all() and (found / two).median() < 1.0005
    assert (found > 0.99 * three).all()


def test_moving_in_geo_costs_5_68_m_s_for_each_degree_a_day():
    moves = np.array([-120, -30, 5, 30, 120])
    found = dvsweep.rendezvous(
        **GEO, final_mean_anomaly=moves, flight_time=120 * DAY, outputs="all"
    )
    rate = abs(moves) / ((found.arrival_time - found.wait_time) / DAY)
    np.testing.assert_allclose(1e3 * found.dv / rate, 5.68, rtol=0.01)
    assert (found.arrival_time > 118.9 * DAY).all()
    assert ((found.drift_altitude < 35_786) == (moves > 0)).all()


@pytest.mark.parametrize(("ahead", "hours"), [(4, 2), (12, 5), (25, 9), (-15, 6), (60, 20)])
@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
def test_a_visit_in_hours_is_no_dearer_than_any_lambert_arc(ahead, hours):
    """About Venus the motion is all but two-body, so `lambert` can scan every arc."""
    mu, radii = 324858.592, 6051.8 + np.array([380.0, 420.0])
    rates, times = np.sqrt(mu / radii**3), np.linspace(0, 3600 * hours, 40 * hours + 1)
    start, end = (along(each) for each in np.array(list(itertools.combinations(times, 2))).T)
    sweep = np.radians(ahead) + rates[1] * end - rates[0] * start
    arc = dvsweep.lambert(
        body="venus",
        r1_x=radii[0],
        r2_x=radii[1] * np.cos(sweep),
        r2_y=radii[1] * np.sin(sweep),
        flight_time=end - start,
        revolutions=np.maximum(sweep // (2 * np.pi), 0),
        branch=["left", "right"],
    )
    speeds = radii * rates
    costs = np.hypot(arc.v1_x, arc.v1_y - speeds[0])
    costs += np.hypot(arc.v2_x + speeds[1] * np.sin(sweep), arc.v2_y - speeds[1] * np.cos(sweep))
    momentum = radii[0] * arc.v1_y
    e = np.hypot(momentum * arc.v1_y / mu - 1, momentum * arc.v1_x / mu)
    costs = costs.where(momentum**2 / mu / (1 + e) > 6051.8 + 300)
    orbits = {"body": "venus", "initial_altitude": 380, "final_altitude": 420}
    places = {"initial_mean_anomaly": 0, "final_mean_anomaly": ahead}
    found = dvsweep.rendezvous(**orbits, **places, flight_time=3600 * hours).dv
    assert speeds[0] - speeds[1] - 1e-4 < found < 1.002 * costs.min()


@pytest.mark.parametrize(
    ("inputs", "days"),
    [
        (PAIR, (1, 400)),
        (PAIR | PLACES, (1, 400)),
        (PAIR | {"final_raan": -1.5, "final_inclination": 97.8}, (0.1, 400)),
        (GEO | {"final_mean_anomaly": 40}, (1.5, 300)),
        (
            PAIR | PLACES | {"final_mean_anomaly": 20, "final_raan": 0, "final_inclination": 98},
            (0.05, 5),
        ),
    ],
)
def test_more_time_costs_no_more(inputs, days):
    found = dvsweep.rendezvous(**inputs | {"flight_time": DAY * np.geomspace(*days, 80)}).dv.values
    assert (found < 1.003 * np.minimum.accumulate(found)).all()


def test_a_craft_that_is_already_there_needs_no_burn(folder):
    same = {"initial_altitude": 700, "final_altitude": 700, "flight_time": DAY}
    same |= {"initial_mean_anomaly": 30, "final_mean_anomaly": 30, "departure": "2030-01-01"}
    cell, plan = dvsweep.rendezvous(**same, outputs="all"), dvsweep.rendezvous.plan(**same)
    assert (cell.dv, cell.impulses_used, total_dv(plan)) == (0, 0, 0)
    assert dvsweep.plot(plan).axes and dvsweep.export(plan, "still.oem")


def test_an_epoch_moves_the_elements_to_the_departure():
    dated = PAIR | PLACES | {"departure": "2030-01-11", "final_epoch": "2030-01-01"}
    node, apse, anomaly = np.degrees(flights.rates(RADIUS + 780, 0, np.radians(98.4))) * 10 * DAY
    moved = PAIR | PLACES | {"final_raan": 12 + node, "final_mean_anomaly": 200 + apse + anomaly}
    plan = dvsweep.rendezvous.plan(**dated)
    assert fly(plan, moved)[0][0] < 0.02
    since = (plan.date - np.datetime64("2030-01-11")) / np.timedelta64(1, "s")
    np.testing.assert_allclose(since, plan.time + plan.wait_time, atol=1e-5)
    assert list(plan.part.values) == ["departure"] * 2 + ["arrival"] * 2


def test_the_phase_is_matched_by_default_only_if_both_places_are_known():
    assert dvsweep.rendezvous(**PAIR, **PLACES).match_phase
    assert not dvsweep.rendezvous(**PAIR).match_phase
    with pytest.warns(UserWarning, match="only reaches the target's orbit"):
        assert not dvsweep.rendezvous(**PAIR, final_mean_anomaly=3).match_phase
    both = dvsweep.rendezvous(**GEO, final_mean_anomaly=9, flight_time=9 * DAY, match_phase=[0, 1])
    assert both.dv[0] == 0 and both.dv[1] > 0.005


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"match_phase": True}, "give initial_mean_anomaly and final_mean_anomaly"),
        ({"initial_epoch": "2030-01-01"}, "departure is not"),
        ({"body": "moon"}, "J2 of body = moon is not known"),
        ({"min_altitude": 900, "max_altitude": 800}, "swap them"),
        ({"final_inclination": -3}, "from 0 to 180"),
        ({"final_altitude": 3e6}, "leaves the sphere of influence"),
        ({"max_flight_time": 5}, "flight_time is already the most"),
        (
            {"final_altitude": None, "final_periapsis_altitude": 500, "final_eccentricity": 0.3},
            "final_eccentricity = 0.3 is too eccentric",
        ),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(changes, message):
    with pytest.raises(dvsweep.InputError, match=message):
        dvsweep.rendezvous.plan(**PAIR | changes)


def test_a_target_out_of_reach_is_infeasible():
    with pytest.raises(dvsweep.NoSolutionError, match="allow more flight_time"):
        dvsweep.rendezvous.plan(**GEO, final_mean_anomaly=170, flight_time="20 minutes")


def test_cells_do_not_depend_on_chunks(chunk_cells):
    inputs = {"cases": random_pairs("low orbits with e up to 0.01", 12, 3), "outputs": "all"}
    inputs |= {"flight_time": [DAY, 50 * DAY], "match_phase": [False, True]}
    whole = dvsweep.rendezvous(**inputs)
    chunk_cells(5)
    assert same_bits(whole, dvsweep.rendezvous(**inputs))


def test_an_ephemeris_follows_the_drifting_orbits(folder):
    plan = dvsweep.rendezvous.plan(
        **PAIR | PLACES | {"flight_time": 3 * DAY}, departure="2030-01-01"
    )
    (path,) = dvsweep.export(plan, "meeting.oem")
    segments = list(oem.OrbitEphemerisMessage.open(path))
    assert len(segments) == 5
    middle = next(iter(segments[2])).epoch + 1.2345
    elements = flights.elements_of(
        plan.position[1].values, (plan.velocity + plan.delta_v)[1].values
    )
    expected = flights.state_of(*elements, 1.2345 * DAY)
    np.testing.assert_allclose(segments[2](middle).position, expected[0], atol=1e-3)
    with pytest.raises(dvsweep.InputError, match="cannot be corrected"):
        dvsweep.correct(plan)


def test_a_plan_is_drawn_as_its_altitude_plane_and_phase():
    figure = dvsweep.plot(dvsweep.rendezvous.plan(**PAIR, **PLACES))
    lines = {line.get_gid(): line.get_ydata() for axes in figure.axes for line in axes.lines}
    assert lines["craft"][[0, -1]] == pytest.approx([700, 780], abs=0.01)
    assert lines["plane"][0] == pytest.approx(11.9, abs=0.3) and lines["plane"][-1] < 1e-5
    assert abs(lines["phase"][-1]) < 1e-5
    assert len(dvsweep.plot(dvsweep.rendezvous.plan(**PAIR)).axes) == 2
