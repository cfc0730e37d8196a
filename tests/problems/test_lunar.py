"""Flights between Earth and the Moon, against reference optima and SciPy's integrator."""

import numpy as np
import pytest
import spiceypy
from flights import J2000, SECOND
from lunar_flights import flown, gaps, geocentric, moon_state, norm
from support import along, angle_gap, cli, reference, same_bits

import dvsweep
from dvsweep import InputError, lunar_return, lunar_transfer

DATES = {"departure": "2027-03-01", "cruise_time": "4 days", "ephemeris": "de440"}
LOW = {"initial_altitude": 200, "initial_inclination": 28.5}
POLAR = {"final_altitude": 100, "final_inclination": 90}
HOME = {"initial_altitude": 100, "initial_inclination": 90}
GTO = {"initial_periapsis_altitude": 250, "initial_apoapsis_altitude": 35_786}
GTO |= {"initial_inclination": 6, "initial_raan": 40, "initial_argument_of_periapsis": 178}
FROZEN = {"final_periapsis_altitude": 100, "final_apoapsis_altitude": 8000}
FROZEN |= {"final_inclination": 90, "final_argument_of_periapsis": 90}
ANGLES = ("inclination", "raan", "argument_of_periapsis")
YEAR = {"departure": np.arange("2027", "2028", dtype="M8[D]")}
YEAR |= {"cruise_time": 86400 * np.linspace(3, 6, 13)}


def rows(name, problem):
    return [(problem, row.dropna().to_dict()) for _, row in reference(name).iterrows()]


def random_coasts(count, seed):
    random = np.random.default_rng(seed)
    dates = np.datetime64("2026-01-01T00") + random.integers(0, 160_000, count)
    times = 86400 * random.uniform(2.5, 7, count)
    return {"departure": along(dates), "cruise_time": along(times)}, random


def moon_axes(date):
    """The rows are the axes of the Moon's equator, by Cassini's laws: good to about 0.1°."""
    node = np.radians(125.045 - 0.0529921 * (date - J2000) / SECOND / 86400)
    tilt = np.radians(1.543)
    pole = [-np.sin(tilt) * np.sin(node), np.sin(tilt) * np.cos(node), np.cos(tilt)]
    pole = spiceypy.pxform("ECLIPJ2000", "J2000", 0) @ pole
    x = np.cross([0, 0, 1], pole) / np.hypot(*pole[:2])
    return np.array([x, np.cross(pole, x), pole])


def orbit_at(event, burnt):
    """The periapsis radius, the eccentricity and the three angles, by SPICE."""
    axes = moon_axes(event.date.values) if event.center == "moon" else np.eye(3)
    vectors = event.position.values, (event.velocity + burnt * event.delta_v).values
    elements = spiceypy.oscelt(np.hstack([axes @ v for v in vectors]), 0, float(event.mu))
    return *elements[:2], *np.degrees(elements[2:5])


@pytest.mark.parametrize(
    ("problem", "case"),
    rows("lunar-transfers", lunar_transfer) + rows("lunar-returns", lunar_return),
)
@pytest.mark.parametrize("ephemeris", [None, "de440"])
def test_the_reference_optima(problem, case, ephemeris):
    names = {"dv", "departure_dv", "arrival_dv", "entry_speed"} & set(case)
    found = problem(**{key: case[key] for key in case if key not in names}, ephemeris=ephemeris)
    hours = max(case.get(f"{end}_max_flight_time", 0) for end in ("initial", "final")) / 3600
    for name in names:
        most = 1e-3 if name == "entry_speed" else {0: 5e-4, 24: 0.01, 48: 0.035}[hours]
        assert float(found[name]) == pytest.approx(case[name], abs=most), name


@pytest.mark.parametrize(
    "inputs",
    [
        LOW | POLAR,
        LOW | POLAR | {"cruise_time": "2.5 days"},
        LOW | POLAR | {"cruise_time": "7 days", "final_raan": 130},
        LOW | POLAR | {"final_raan": 130, "impulses": 1},
        LOW | POLAR | {"final_inclination": 2},
        LOW | FROZEN,
        LOW | FROZEN | {"final_raan": 40, "impulses": 1},
        LOW | POLAR | {"initial_inclination": 5},
        LOW | POLAR | {"initial_inclination": 5, "earth_impulses": 2},
        {"initial_altitude": 400, "final_altitude": 300},
        *(GTO | POLAR | {"earth_impulses": count} for count in (1, 2, 3)),
    ],
)
def test_a_transfer_flies_between_its_orbits(inputs):
    plan, found = lunar_transfer.plan(**DATES | inputs), lunar_transfer(**DATES | inputs)
    distance, speed = gaps(plan)
    assert distance < 5 and speed < 3e-5
    assert norm(plan.delta_v, axis=1).sum() == pytest.approx(float(found.dv), abs=1e-9)
    for end, n, within in (("initial_", 0, 1e-6), ("final_", -1, 0.15)):
        periapsis, e, *angles = orbit_at(event := plan.isel(burn=n), n < 0)
        heights = [
            inputs.get(end + "altitude") or inputs[f"{end}{a}apsis_altitude"]
            for a in ("peri", "apo")
        ]
        radii = periapsis, periapsis * (1 + e) / (1 - e)
        assert radii == pytest.approx(np.add(heights, float(event.body_radius)), abs=1e-3)
        for name, angle in zip(ANGLES[: 2 + (e > 1e-6)], angles, strict=False):
            is_blurred = n and name != "inclination" and angles[0] < 10  # by Cassini's pole
            assert is_blurred or angle_gap(angle, plan[end + name]) < within, end + name


@pytest.mark.filterwarnings("ignore:in some cells the Moon is too far")
@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"initial_raan": 20, "entry_angle": -11, "entry_altitude": 100},
        {"initial_raan": 20, "impulses": 1, "entry_inclination": 140},
        {"entry_inclination": 3},
    ],
)
def test_a_return_flies_to_its_entry(inputs):
    names = ["dv", "entry_speed", "entry_latitude", "entry_longitude"]
    plan = lunar_return.plan(**DATES | HOME | inputs)
    found = lunar_return(**DATES | HOME | inputs, outputs=names)
    distance, speed = gaps(plan)
    assert distance < 5 and speed < 3e-5
    assert norm(plan.delta_v, axis=1).sum() == pytest.approx(float(found.dv), abs=1e-9)
    assert angle_gap(orbit_at(plan.isel(burn=0), 0)[2:4], [90, plan.initial_raan]).max() < 0.15
    r, v = plan.position.values[-1], plan.velocity.values[-1]
    assert norm(r) == pytest.approx(6378.137 + inputs.get("entry_altitude", 125))
    climb = np.degrees(np.arcsin(r @ v / norm(r) / norm(v)))
    assert climb == pytest.approx(inputs.get("entry_angle", -6.5))
    assert orbit_at(plan.isel(burn=-1), 0)[2] == pytest.approx(float(plan.entry_inclination))
    assert norm(v) == pytest.approx(float(found.entry_speed))
    # Earth's rotation angle. This ignores precession, which is worth up to 0.15°.
    turn = 280.46062 + 360.9856123 * ((plan.date.values[-1] - J2000) / SECOND - 69.2) / 86400
    _, longitude, latitude = np.degrees(spiceypy.reclat(r))
    assert angle_gap(found.entry_longitude, longitude - turn) < 0.15
    assert abs(found.entry_latitude - latitude) < 0.2


def test_one_integration_from_earth_reaches_the_lunar_burn():
    first, last = (lunar_transfer.plan(**DATES | LOW | POLAR).isel(burn=n) for n in range(2))
    end = flown(geocentric(first, 1), first.date.values, last.date.values)
    assert norm((end - geocentric(last, 0))[:3]) < 20


@pytest.mark.parametrize(
    ("problem", "inputs"),
    [(lunar_transfer, LOW | POLAR), (lunar_return, HOME | {"entry_inclination": 28.5})],
)
def test_a_year_has_no_failure_and_no_jump(problem, inputs):
    assert not problem(**YEAR | inputs).status.any()
    minutes = np.datetime64("2027-01-01T00:00") + np.arange(0, 28 * 1440, 10)
    costs = problem(**inputs, departure=minutes, cruise_time=["3 days", "6 days"]).dv
    assert abs(costs.diff("departure")).max() < 3e-4


def test_a_low_inclination_costs_more_by_degrees():
    """The Moon's declination on arrival is about -25°."""
    inputs = DATES | LOW | POLAR | {"initial_inclination": np.arange(0, 30, 0.25)}
    one, two = lunar_transfer(**inputs, earth_impulses=[1, 2]).dv.values.T
    assert (np.diff(one[:80]) < 0).all() and (np.diff(two[:80]) < 0).all()
    assert one[0] > two[0] + 1 > one[-1] + 1.3
    # Turning 11 km/s by a step of 0.25° costs 48 m/s.
    assert abs(np.diff(one)).max() < 0.05 and abs(np.diff(two)).max() < 0.01


def test_random_rideshares_are_solved_and_more_burns_never_cost_more():
    inputs, random = random_coasts(150, 5)
    inputs |= GTO | {f"initial_{name}": along(random.uniform(0, 180, 150)) for name in ANGLES}
    with pytest.warns(UserWarning, match="arrival_vinf is under 0.55 km/s"):
        found = lunar_transfer(**inputs, **POLAR, earth_impulses=[1, 2, 3])
    assert not found.status.any() and (found.dv.diff("earth_impulses") <= 0).all()
    assert found.dv.sel(earth_impulses=2).max() < 4.5  # a mid-course burn can turn any plane


@pytest.mark.parametrize(
    ("problem", "inputs", "name"),
    [
        (lunar_transfer, LOW | POLAR, "initial_inclination"),
        (lunar_transfer, LOW | POLAR, "initial_raan"),
        (lunar_transfer, LOW | POLAR, "final_inclination"),
        (lunar_transfer, LOW | POLAR, "final_raan"),
        (lunar_transfer, LOW | POLAR | {"final_raan": 30}, "final_inclination"),
        (lunar_transfer, LOW | FROZEN, "final_argument_of_periapsis"),
        (lunar_return, HOME | {"initial_raan": 20}, "entry_inclination"),
    ],
)
@pytest.mark.filterwarnings("ignore:in some cells the Moon is too far")
def test_a_free_angle_is_no_dearer_than_a_given_one(problem, inputs, name):
    inputs = inputs | random_coasts(12, 3)[0]
    given = problem(**inputs | {name: np.arange(5, 180, 10)}).dv
    assert (problem(**inputs | {name: "free"}).dv < given.min(name) + 5e-4).all()


def test_an_orbit_drifts_from_its_epoch_to_the_first_burn():
    epoch = np.datetime64("2027-02-01")
    plan = lunar_transfer.plan(**DATES | GTO | POLAR, earth_impulses=3, initial_epoch=epoch)
    periapsis, e, *angles = orbit_at(plan.isel(burn=0), 0)
    rate = 1.5 * 1.08262539e-3 * (6378.1366 / periapsis / (1 + e)) ** 2
    drift = np.degrees(rate * np.sqrt(398600.4418 * ((1 - e) / periapsis) ** 3))
    drift *= (plan.date.values[0] - epoch) / SECOND
    sine, cosine = np.sin(np.radians(6)), np.cos(np.radians(6))
    assert (
        angle_gap(angles, [6, 40 - drift * cosine, 178 + drift * (2 - 2.5 * sine**2)]).max() < 1e-4
    )
    assert drift > 5 and gaps(plan)[0] < 5


def test_a_cell_is_the_same_in_any_grid():
    inputs = LOW | POLAR | {"cruise_time": "4 days", "final_raan": [10, 100, 130]}
    days = np.arange("2027-03-01", "2027-03-09", dtype="M8[D]")
    whole = lunar_transfer(**inputs, departure=days, earth_impulses=[1, 2])
    alone = lunar_transfer(**inputs, departure=days[5], earth_impulses=1, workers=1)
    assert same_bits(alone, whole.isel(departure=5, earth_impulses=0))


def test_the_spacecraft():
    engine = {"isp": "320 s", "initial_mass": 3000}
    names = ["dv", "c3", "arrival_vinf", "final_mass", "gravity_loss"]
    found = lunar_transfer(**DATES | LOW | POLAR | engine, thrust=4000, outputs=names)
    burn = {"isp": "320 s", "thrust": 4000, "initial_apoapsis_altitude": 200}
    first = dvsweep.finite_burn(
        **burn, periapsis_altitude=200, final_c3=float(found.c3), initial_mass=3000
    )
    assert 0.01 < first.gravity_loss < found.gravity_loss < first.gravity_loss + 0.02
    spent = float(found.dv + found.gravity_loss)
    assert found.final_mass == pytest.approx(3000 * np.exp(-spent / (320 * 9.80665e-3)))
    launch = lunar_transfer(**DATES | POLAR, launcher="falcon-heavy-expendable")
    from_orbit = lunar_transfer(**DATES | LOW | POLAR)
    assert launch.departure_dv == 0 and 15_000 < launch.launch_mass < 16_500
    assert float(launch.dv) == pytest.approx(float(from_orbit.arrival_dv), abs=1e-4)
    home = lunar_return(**DATES | HOME | engine, thrust=2000)
    assert 0 < home.gravity_loss < 0.05 and 2200 < home.final_mass < 2330


@pytest.mark.parametrize(
    ("problem", "inputs", "parts", "centers"),
    [
        (lunar_transfer, LOW | POLAR, "departure arrival", "EARTH EARTH MOON MOON"),
        (
            lunar_transfer,
            POLAR | {"launcher": "falcon-heavy-expendable"},
            "departure arrival",
            "EARTH MOON MOON",
        ),
        (lunar_return, HOME | {"initial_raan": 20}, "departure entry", "MOON MOON MOON MOON EARTH"),
    ],
)
def test_exports_hold_the_integrated_coast(folder, problem, inputs, parts, centers):
    plan = problem.plan(**DATES | inputs)
    assert [p.name for p in dvsweep.export(plan, "a.opm")] == [f"a-{p}.opm" for p in parts.split()]
    segments = dvsweep.export(plan, "a.oem")[0].read_text().split("META_START")[1:]
    names = [text.split("CENTER_NAME = ")[1].split()[0] for text in segments]
    assert names == centers.split()
    ends = []
    for name, text in zip(names, segments, strict=True):
        lines = text.split("META_STOP")[1].strip().splitlines()
        for date, *numbers in (lines[0].split(), lines[-1].split()):
            date = np.datetime64(date)
            ends.append((date, np.array(numbers, float) + (name == "MOON") * moon_state(date)))
    for (date, state), (other_date, other) in zip(ends[1:-1:2], ends[2::2], strict=True):
        assert date == other_date and norm((state - other)[:3]) < 5
    (start, state), (stop, end) = ends[2 * (names.index("MOON") or len(names)) - 2 :][:2]
    assert norm((flown(state, start, stop) - end)[:3]) < 5


def test_the_picture_turns_with_the_moon():
    figure = dvsweep.plot(plan := lunar_return.plan(**DATES | HOME, initial_raan=20))
    assert [axes.get_title()[:9] for axes in figure.axes] == ["Departure", "Coast: 4 "]
    path = next(line for line in figure.axes[1].lines if line.get_gid() == "coast").get_xydata()
    distance = norm(moon_state(plan.coast_date.values[0])[:3]) / 1000
    assert norm(path[0] - [distance, 0]) < 5 and norm(path[-1]) < 6.6
    assert len(dvsweep.plot(lunar_transfer.plan(**DATES | GTO | POLAR, earth_impulses=2)).axes) == 3


def test_the_default_of_one_burn_at_earth_warns_where_it_is_dear():
    with pytest.warns(UserWarning, match="in 1 of 2 cells.*earth_impulses=2"):
        lunar_transfer(**DATES | LOW | POLAR | {"initial_inclination": [5, 40]})


def test_a_transfer_is_not_taken_for_a_return_in_silence():
    with pytest.warns(UserWarning, match="result of lunar_transfer"):
        lunar_return(cases=lunar_transfer(**DATES | LOW | POLAR | {"cruise_time": [3e5, 4e5]}))


def test_a_free_entry_is_found_where_the_last_burn_is_opposite_the_asymptote():
    inputs = HOME | {"initial_raan": 20, "departure": "2027-03-13", "cruise_time": "3 days"}
    assert lunar_return(**inputs).dv < lunar_return(**inputs, entry_inclination=28).dv


def test_a_coast_outside_the_range_spoils_only_its_cell():
    with pytest.warns(dvsweep.CellWarning, match="from 2.5 to 7 days"):
        found = lunar_transfer(
            **DATES | LOW | POLAR | {"cruise_time": ["2 days", "4 days", "8 days"]}
        )
    assert found.dv.notnull().values.tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("problem", "inputs", "message"),
    [
        (dvsweep.mission, LOW | {"target": "Moon"}, "use the problem lunar_transfer"),
        (lunar_transfer, POLAR, "initial orbit, about .*or a launcher"),
        (lunar_transfer, LOW, "final orbit, about"),
        (lunar_transfer, LOW | POLAR | {"launcher": "falcon-heavy-expendable"}, "launcher"),
        (lunar_transfer, LOW | POLAR | {"final_altitude": 30_000}, "wholly outside"),
        (lunar_transfer, LOW | POLAR | {"earth_impulses": 4}, "earth_impulses"),
        (lunar_return, HOME | {"entry_angle": 6.5}, "negative, as the craft descends"),
    ],
)
def test_bad_input_is_named(problem, inputs, message):
    with pytest.raises(InputError, match=message):
        problem(**DATES | inputs)


def test_the_hyphenated_name_is_the_old_study():
    assert "escape" in cli("describe", "lunar-return").stdout
    assert "entry_angle" in cli("describe", "lunar_return").stdout
