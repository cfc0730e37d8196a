"""Whole missions: each part of a plan is flown, and each end is held to `escape`."""

import json

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation
from support import (
    assert_on_orbit,
    cli,
    coast,
    direction,
    excess_velocity,
    fly,
    orbit_vectors,
    reference,
    same_bits,
    total_dv,
)

import dvsweep
from dvsweep.inputs.chunk_inputs import ChunkInputs

DAY = 86400.0
BODIES = reference("bodies").set_index("body")
BODIES.loc["earth", ["mu", "equatorial_radius"]] = 398600.4418, 6378.137
ANGLES = ("raan", "inclination", "argument_of_periapsis")
LEG = {"target": "mars", "departure": "2026-11-01", "cruise_time": "310 days"}
ORBITS = {"initial_altitude": 200, "initial_inclination": 28.5}
ORBITS |= {"final_periapsis_altitude": 400, "final_apoapsis_altitude": 33_000}
DEPOT = {"initial_altitude": 400, "initial_inclination": 51.6, "initial_epoch": "2026-09-01"}


def equator(body):
    """From ICRF's axes to the body's."""
    row = BODIES.loc[body]
    node = 0 if body == "earth" else row.pole_right_ascension + 90
    return Rotation.from_euler("ZX", [node, 90 - row.pole_declination], degrees=True).inv()


def drift_rates(body, periapsis, e, inclination):
    """Of the node, the inclination and the periapsis, in degrees a second."""
    row, i = BODIES.loc[body], np.radians(inclination)
    motion = np.sqrt(row.mu * ((1 - e) / periapsis) ** 3)
    k = np.degrees(1.5 * motion * row.j2 * (row.j2_radius / periapsis / (1 + e)) ** 2)
    return np.array([-k * np.cos(i), 0, k * (2 - 2.5 * np.sin(i) ** 2)])


def random_mission(seed, drifts):
    random = np.random.default_rng(seed)
    origin, target = random.choice(["venus", "earth", "mars", "jupiter"], 2, replace=False).tolist()
    origin, target = (
        (origin, target) if "jupiter" in (origin, target) or not drifts else ("earth", "mars")
    )
    departure = np.datetime64("2030-01-01") + np.timedelta64(random.integers(900), "D")
    inputs = {"origin": origin, "target": target, "departure": departure}
    inputs |= {"cruise_time": DAY * random.uniform(200, 600), "impulses": random.integers(1, 5)}
    for prefix, body in (("initial_", origin), ("final_", target)):
        periapsis = BODIES.equatorial_radius[body] * random.uniform(1.1, 1.5)
        own = {"periapsis_radius": periapsis, "eccentricity": random.choice([0, 0.2, 0.7])}
        own |= {"max_radius": periapsis * random.uniform(8, 60)}
        own |= {name: random.uniform(0, 180) for name in ANGLES if random.random() < 0.7}
        own |= {"max_flight_time": DAY * random.uniform(1, 9)} if random.random() < 0.3 else {}
        own |= {"min_radius": periapsis * 0.95} if random.random() < 0.2 else {}
        inputs |= {prefix + name: value for name, value in own.items()}
    lead = np.timedelta64(int(DAY * 10 ** random.uniform(0, 2.3)), "s")
    return inputs | ({"initial_epoch": departure - lead} if drifts else {})


def assert_end_flies(plan, inputs, part):
    prefix, sign = ("initial_", 1) if part == "departure" else ("final_", -1)
    own, body = plan.isel(burn=plan.part == part), plan.cruise_body.sel(end=part).item()
    mu, turn = BODIES.mu[body], equator(body)
    assert set(own.center.values) == {body} and own.mu.values == pytest.approx(mu, rel=1e-8)
    assert own.date[-1 if sign > 0 else 0] == plan.cruise_date.sel(end=part)
    mu = own.mu.values[0]
    states, lowest = fly(own.assign(mu=mu, time=own.time - own.time[0]), 2e-5)
    parked, outer = (
        (states[0][:2], states[-1][::2]) if sign > 0 else (states[-1][::2], states[0][:2])
    )
    excess = sign * excess_velocity(mu, outer[0], sign * outer[1])
    np.testing.assert_allclose(excess, plan.excess_velocity.sel(end=part), atol=1e-6)
    periapsis, e = inputs[prefix + "periapsis_radius"], inputs[prefix + "eccentricity"]
    angles = np.array([plan[prefix + name].item() for name in ANGLES])
    if sign > 0 and "initial_epoch" in inputs:
        elapsed = (own.date.values[0] - inputs["initial_epoch"]) / np.timedelta64(1, "s")
        assert elapsed >= 0
        angles = angles + elapsed * drift_rates(body, periapsis, e, angles[1])
    assert_on_orbit(mu, *turn.apply(np.array(parked)), periapsis * (1 + e), e, angles)
    assert lowest >= inputs.get(prefix + "min_radius", periapsis) * (1 - 1e-7)
    assert np.ptp(own.time.values) <= inputs.get(prefix + "max_flight_time", np.inf)
    for position, _, velocity in states[:-1]:
        h, vector = orbit_vectors(mu, position, velocity)
        highest = h @ h / mu / (1 - np.linalg.norm(vector))
        assert 0 < highest <= inputs[prefix + "max_radius"] * (1 + 1e-7)


@pytest.mark.parametrize("drifts", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_every_part_of_a_plan_flies(seed, drifts):
    inputs = random_mission(seed, drifts)
    plan, cell = dvsweep.mission.plan(**inputs), dvsweep.mission(**inputs, outputs="all")
    assert total_dv(plan) == pytest.approx(cell.dv.item(), rel=1e-9)
    assert plan.sizes["burn"] == cell.departure_impulses + cell.arrival_impulses
    assert_end_flies(plan, inputs, "departure")
    assert_end_flies(plan, inputs, "arrival")
    start = plan.cruise_position.values[0], plan.cruise_velocity.values[0]
    position, velocity, _ = coast(float(plan.cruise_mu), *start, inputs["cruise_time"])
    np.testing.assert_allclose(position, plan.cruise_position[1], atol=1)
    np.testing.assert_allclose(velocity, plan.cruise_velocity[1], atol=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_each_end_is_the_escape_in_its_own_frame(seed):
    inputs = random_mission(seed, drifts=False)
    cell, saving = dvsweep.mission(**inputs, outputs="all"), 0
    launch = np.sqrt(cell.c3.item()) * direction(cell.right_ascension, cell.declination)
    arrival = direction(cell.arrival_right_ascension, cell.arrival_declination)
    for prefix, body, excess, way, part in (
        ("initial_", inputs["origin"], launch, "escape", "departure"),
        ("final_", inputs["target"], cell.arrival_vinf.item() * arrival, "capture", "arrival"),
    ):
        own = {k.removeprefix(prefix): v for k, v in inputs.items() if k.startswith(prefix)}
        own |= dict(zip(("vinf_x", "vinf_y", "vinf_z"), equator(body).apply(excess), strict=True))
        own = dict.fromkeys(ANGLES, "free") | own | {"impulses": inputs["impulses"]}
        alone = dvsweep.escape(**own, body=body, direction=way, outputs=["dv", "saving"])
        assert cell[f"{part}_dv"].item() == pytest.approx(alone.dv.item(), rel=1e-7)
        saving += alone.saving.item()
    assert cell.saving == pytest.approx(saving, abs=1e-6)


def test_a_mission_has_the_window_and_no_output_changes_a_bit(chunk_cells):
    dates = {"start": "2026-09-01", "stop": "2027-01-01", "count": 12}
    leg = LEG | {"departure": dates, "cruise_time": DAY * np.array([250, 310, 800])}
    leg |= {"prograde": [True, False]}
    every = dvsweep.mission(**leg, **ORBITS, outputs="all")
    assert same_bits(dvsweep.launch_window(**leg, outputs="all"), every)
    assert set(every.departure_impulses.values.flat) >= {1, 3}
    chunk_cells(5)
    default = dvsweep.mission(**leg, **ORBITS)
    assert set(default.data_vars) == {"dv", "departure_dv", "arrival_dv", "status"}
    assert same_bits(default, every)
    assert same_bits(default, dvsweep.run(dvsweep.Study.from_result(default)))


def test_encounters():
    window, ways = dvsweep.launch_window(**LEG), ["flyby", "rendezvous", "capture"]
    found = dvsweep.mission(**LEG, final_altitude=400, encounter=ways, outputs="all")
    vinf, circular = window.arrival_vinf.item(), BODIES.mu["mars"] / (3396.19 + 400)
    capture = np.sqrt(vinf**2 + 2 * circular) - np.sqrt(circular)
    np.testing.assert_allclose(found.arrival_dv, [0, vinf, capture], rtol=1e-9)
    np.testing.assert_allclose(found.departure_dv, np.sqrt(window.c3))
    assert found.arrival_impulses.values.tolist() == [0, 1, 1]
    assert "initial_raan" not in found
    assert found.final_inclination[2] == pytest.approx(abs(found.approach_declination.values[2]))
    assert dvsweep.mission(**LEG).arrival_dv == 0
    plan = dvsweep.mission.plan(**LEG, encounter="rendezvous")
    assert plan.center.values.tolist() == ["sun", "sun"]
    assert total_dv(plan) == pytest.approx(found.dv[1].item())


def test_the_part_that_fails_gives_the_status():
    with pytest.warns(dvsweep.CellWarning):
        found = dvsweep.mission(
            **LEG,
            initial_altitude=[200, -50],
            final_altitude=400,
            final_max_altitude=[1e5, 300],
            revolutions=[0, 3],
        )
    assert found.status.values.tolist() == [[[0, 5], [5, 5]], [[3, 3], [3, 3]]]
    assert np.isnan(found.departure_dv.values[found.status != 0]).all()


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"encounter": "capture"}, "needs a final orbit"),
        ({"initial_inclination": 28.5}, "the initial orbit is not"),
        ({"final_raan": "free"}, "the final orbit is not"),
        ({"initial_epoch": "2026-01-01"}, "the initial orbit is not"),
        ({"outputs": "final_raan"}, "give its orbit"),
        ({"final_periapsis_altitude": 400}, "final orbit is not fixed"),
        (DEPOT | {"initial_epoch": "2026-11-02"}, "is after departure"),
        (DEPOT | {"origin": "pluto", "ephemeris": "de440"}, "J2 of the origin"),
        (
            {"origin": "mars", "target": 3, "ephemeris": "de440", "final_altitude": 9},
            "no known gravity",
        ),
    ],
)
def test_inputs_that_do_not_go_together(inputs, message):
    with pytest.raises(dvsweep.InputError, match=message):
        dvsweep.mission(**LEG | inputs)


def integrated_drift(body, periapsis, e, inclination, revolutions=30):
    """Integrate an orbit under J2, and return its mean elements and its rates in degrees a day.

    The elements are the periapsis radius, the eccentricity and the inclination, averaged over time.
    The rates of the node and the periapsis come from a straight line through their values.
    """
    mu, j2, radius = BODIES.loc[body, ["mu", "j2", "j2_radius"]]

    def gravity(_, state):
        position, r = state[:3], np.linalg.norm(state[:3])
        oblate = 1.5 * j2 * (radius / r) ** 2 * (np.array([1, 1, 3]) - 5 * (position[2] / r) ** 2)
        return [*state[3:], *(-mu / r**3 * position * (1 + oblate))]

    frame = Rotation.from_euler("ZXZ", [180, inclination, 160], degrees=True)
    start = frame.apply([[periapsis, 0, 0], [0, np.sqrt(mu * (1 + e) / periapsis), 0]]).ravel()
    period = 2 * np.pi * np.sqrt((periapsis / (1 - e)) ** 3 / mu)
    times = np.linspace(0, revolutions * period, 200 * revolutions)
    states = solve_ivp(gravity, times[[0, -1]], start, "DOP853", times, rtol=1e-11, atol=1e-9).y.T
    h, vector = np.transpose([orbit_vectors(mu, s[:3], s[3:]) for s in states], (1, 0, 2))
    node, size, shape = np.cross([0, 0, 1], h), *np.linalg.norm([h, vector], axis=2)
    omega = np.arctan2((np.cross(node, vector) * h).sum(1) / size, (node * vector).sum(1))
    angles = np.unwrap([np.arctan2(node[:, 1], node[:, 0]), omega])
    mean = (size**2 / mu / (1 + shape)).mean(), shape.mean(), np.arccos(h[:, 2] / size).mean()
    taper = np.hanning(times.size)  # keeps the wobble in each revolution from biasing the slope
    slopes = np.polyfit(times / DAY, angles.T, 1, w=taper)[0]
    return (*mean[:2], np.degrees(mean[2])), np.degrees(slopes)


@pytest.mark.parametrize(
    ("body", "periapsis", "e", "inclination"),
    [
        ("earth", 7200, 0.1, 28.5),
        ("earth", 7500, 0.1, 98),
        ("earth", 6700, 0.72, 50),
        ("mars", 3800, 0.4, 45),
    ],
)
def test_the_drift_is_that_of_an_integrated_orbit(body, periapsis, e, inclination):
    """The secular rates are of first order in J2, so they may be off by a few times J2."""
    mean, rates = integrated_drift(body, periapsis, e, inclination)
    names = ("initial_periapsis_radius", "initial_eccentricity", "initial_inclination")
    inputs = LEG | dict(zip(names, mean, strict=True)) | {"origin": body, "target": "venus"}
    epochs = ["2026-10-31", "2026-11-01"]
    found = dvsweep.mission(**inputs, initial_epoch=epochs, impulses=1, outputs="all")
    change = found[["initial_raan", "initial_argument_of_periapsis"]].diff("initial_epoch")
    np.testing.assert_allclose(change.to_array().values.ravel(), rates, rtol=4 * BODIES.j2[body])
    formula = DAY * drift_rates(body, *mean)[::2]  # with which the plans here are flown
    np.testing.assert_allclose(formula, rates, rtol=4 * BODIES.j2[body])


@pytest.mark.parametrize(
    ("body", "heights", "inclination", "rates"),
    [
        ("earth", (200, 200), 28.5, (-7.8596, 0)),
        ("earth", (250, 35_786), 27, (-0.3679, 0.6131)),
        ("mars", (400, 33_000), 45, (-0.1821, 0.1931)),
    ],
)
def test_free_angles_come_back_as_at_the_epoch(body, heights, inclination, rates):
    orbit = dict(
        zip(("initial_periapsis_altitude", "initial_apoapsis_altitude"), heights, strict=True)
    )
    inputs = LEG | orbit | {"origin": body, "target": "venus", "initial_inclination": inclination}
    epochs = ["2026-10-31", "2026-11-01"]
    found = dvsweep.mission(**inputs, initial_epoch=epochs, impulses=1, outputs="all")
    change = found[["initial_raan", "initial_argument_of_periapsis"]].diff("initial_epoch")
    assert change.to_array().values.ravel() == pytest.approx(rates, abs=1e-4)


@pytest.mark.parametrize("e", [0, 0.4])
def test_two_burns_do_as_well_as_one_on_any_date_that_a_wait_can_reach(e):
    """The one burn, made in two parts with a turn between, is no dearer."""
    window, periapsis = dvsweep.launch_window(**LEG), 6378.137 + 400
    orbit = {"periapsis_radius": periapsis, "eccentricity": e, "inclination": 51.6}
    nodes, waits = xr.DataArray(np.arange(0, 360, 30.0), dims="node"), np.linspace(0.2, 9, 89) * DAY
    rates = drift_rates("earth", periapsis, e, 51.6)
    elapsed = xr.DataArray(61 * DAY - waits, dims="wait")
    angles = {"raan": nodes + rates[0] * elapsed, "argument_of_periapsis": rates[2] * elapsed}
    single = dvsweep.escape(cases=window, **orbit, **angles, min_altitude=0, impulses=1).dv
    found = dvsweep.mission(
        **LEG,
        **{f"initial_{name}": value for name, value in orbit.items()},
        initial_raan=nodes,
        initial_argument_of_periapsis=0,
        initial_min_altitude=0,
        initial_epoch="2026-09-01",
        initial_max_flight_time="9 days",
        impulses=[1, 2, 3],
    ).dv
    is_cheap = single.min("wait") < 1.5 * single.min()  # else the loop might dip below the limit
    assert is_cheap.sum() > 4
    assert (found.sel(impulses=2) <= single.min("wait") * (1 + 2e-6))[is_cheap].all()
    assert (found.diff("impulses") <= 0).all()


def test_waiting_for_the_node_costs_nothing():
    found = dvsweep.mission(**LEG, **DEPOT, initial_raan=np.arange(0, 360, 20.0), outputs="all")
    c3, circular = found.c3.values[0], 398600.4418 / 6778.137
    np.testing.assert_allclose(found.dv, np.sqrt(c3 + 2 * circular) - np.sqrt(circular))
    assert found.departure_flight_time.max() > 30 * DAY and found.saving.max() > 3


def test_a_higher_ceiling_costs_no_more():
    orbit = {"periapsis_altitude": 400, "apoapsis_altitude": 10_000, "inclination": 38.6}
    orbit |= {"raan": 292, "argument_of_periapsis": 100, "max_radius": [1e6, 1.5e6, 2e6, 3e6]}
    inputs = {f"initial_{name}": value for name, value in orbit.items()}
    leg = LEG | {"departure": "2026-10-11", "cruise_time": "211 days"}
    found = dvsweep.mission(**leg, **inputs, initial_epoch="2026-09-01", impulses=2)
    assert found.dv.diff("initial_max_radius").max() < 1e-6


def test_solve_lists_dated_burns_and_draws_three_parts(folder):
    arguments = [f"{name}={value}" for name, value in (LEG | ORBITS).items()]
    told = json.loads(cli("solve", "mission", *arguments, "--json").stdout)
    assert told["outputs"]["dv"] == pytest.approx(4.52, abs=0.005)
    assert [(b["center"], b["date"][:10]) for b in told["burns"][2:]] == [
        ("earth", "2026-11-01"),
        ("mars", "2027-09-07"),
    ]
    assert (
        "2027-09-07T00:00:00  mars" in cli("solve", "mission", *arguments, "--plot", "m.png").stdout
    )
    assert (folder / "m.png").exists()
    scan = dvsweep.mission(**LEG | {"departure": [LEG["departure"]]}, **ORBITS)
    for drawn in (dvsweep.mission.plan(**LEG, **ORBITS), scan):
        titles = [axes.get_title().partition(":")[0] for axes in dvsweep.plot(drawn).axes]
        assert titles == ["Departure", "Cruise", "Arrival"]
    assert len(dvsweep.plot(dvsweep.mission.plan(**LEG)).axes) == 1


@pytest.mark.parametrize("final", [{"final_altitude": [300, -5]}, {"final_radius": [4000, np.nan]}])
def test_a_flyby_ignores_a_bad_final_orbit_however_the_fault_is_worded(monkeypatch, final):
    real = ChunkInputs.reject
    monkeypatch.setattr(
        ChunkInputs,
        "reject",
        lambda self, where, code, _, *more: real(self, where, code, "bad", *more),
    )
    leg = {"target": "mars", "departure": "2026-11-01", "cruise_time": "300 days"}
    with pytest.warns(dvsweep.CellWarning, match="1 of 4 cells"):
        result = dvsweep.mission(**leg, **final, encounter=["capture", "flyby"])
    assert (result.status.values == 0).tolist() == [[True, True], [False, True]]
