"""That the escape found is the best: on hard cases, and by what must hold of any true optimum."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.spatial.transform import Rotation
from support import CHEAPER, ROOT, along, assert_escapes, direction, reference, same_bits, total_dv

import dvsweep

CANONICAL = {"body": "canonical", "periapsis_radius": 1}
COUNT = 300
MISS = 1e-4  # what the search may be dearer by


def hard_cases(seed, count=COUNT):
    random = np.random.default_rng(seed)
    e = random.uniform(0, 0.9, count) * (random.random(count) < 0.8)
    time = 2 * np.pi * (1 - e) ** -1.5 * 10 ** random.uniform(-1, 1.5, count)
    columns = {
        "eccentricity": e,
        "vinf": 10 ** random.uniform(-1.7, 0.3, count),
        "right_ascension": random.uniform(0, 360, count),
        "declination": random.uniform(-90, 90, count),
        "min_radius": np.minimum(random.uniform(0.3, 1.3, count), 1),
        "max_radius": (1 + e) / (1 - e) * (1 + 10 ** random.uniform(-2, 2, count)),
        "max_flight_time": np.where(random.random(count) < 0.5, time, np.inf),
        "impulses": random.integers(1, 5, count),
    }
    return pd.DataFrame(columns)


def solve(table, **options):
    return dvsweep.escape(**CANONICAL | {name: along(table[name]) for name in table} | options)


def assert_flies(inputs, dv):
    plan = dvsweep.escape.plan(**CANONICAL, **inputs)
    assert_escapes(plan, inputs, (inputs["min_radius"], inputs["max_radius"]))
    assert total_dv(plan) == pytest.approx(dv, abs=1e-11)
    assert plan.time[-1] <= inputs["max_flight_time"] * (1 + 1e-14)


@pytest.mark.parametrize(("name", "limit"), [("hard", "all"), ("flown", "flown")])
def test_reference_optima_are_reached_and_fly(name, limit):
    table = reference(f"escape-{name}")
    expected = table.pop("dv")
    found = solve(table, apoapsis_limit=limit).dv.values
    assert (found / expected - 1 < MISS).mean() >= 0.95
    assert (found / expected - 1).max() < 0.01
    to_fly = (found / expected - 1 < -CHEAPER) | (table.index < 24)
    for inputs, dv in zip(table[to_fly].to_dict("records"), found[to_fly], strict=True):
        assert_flies(inputs | {"apoapsis_limit": limit}, dv)


@pytest.mark.parametrize("limit", ["all", "flown"])
def test_plans_for_hard_cases_fly(limit):
    table = hard_cases(1, 40).assign(apoapsis_limit=limit, direction=["escape", "capture"] * 20)
    for inputs, dv in zip(table.to_dict("records"), solve(table).dv.values, strict=True):
        assert_flies(inputs, dv)


@pytest.mark.parametrize("declination", [-80.378, 0, 90])
@pytest.mark.parametrize("ceiling", [1 + 1e-9, 1.027])
def test_a_circle_with_hardly_any_room_gets_a_plan_that_flies(declination, ceiling):
    inputs = {"eccentricity": 0, "vinf": 0.032, "right_ascension": 0, "declination": declination}
    inputs |= {"min_radius": 1, "max_radius": ceiling, "max_flight_time": np.inf, "impulses": 4}
    assert_flies(inputs, dvsweep.escape(**CANONICAL, **inputs).dv.item())


@pytest.mark.parametrize(
    ("name", "factor"), [("min_radius", 0.9), ("max_radius", 1.2), ("max_flight_time", 1.2)]
)
def test_a_looser_limit_never_costs_more(name, factor):
    table = hard_cases(2)
    assert (
        solve(table.assign(**{name: table[name] * factor})).dv / solve(table).dv
    ).max() < 1 + MISS


def test_flown_is_never_dearer_than_all_and_more_burns_never_than_fewer():
    table = hard_cases(3).drop(columns="impulses")
    dv = solve(table, apoapsis_limit=["all", "flown"], impulses=[1, 2, 3, 4]).dv
    assert (dv.diff("apoapsis_limit") <= 0).all()
    assert (dv.diff("impulses") <= 0).all()
    assert (dv.sel(apoapsis_limit="flown") < 0.99 * dv.sel(apoapsis_limit="all")).mean() > 0.1


def test_an_open_orbit_between_burns_has_an_infinite_apoapsis():
    outputs = ["periapsis_radius1", "apoapsis_radius1"]
    table = hard_cases(4).assign(impulses=2, apoapsis_limit="flown")
    found = solve(table, outputs=outputs)
    assert (found.apoapsis_radius1 >= found.periapsis_radius1).all()
    opened = table[np.isinf(found.apoapsis_radius1.values)]
    assert len(opened) >= 3
    for inputs in opened[:3].to_dict("records"):
        plan = dvsweep.escape.plan(**CANONICAL, **inputs)
        speed, radius = np.linalg.norm([plan.velocity[1], plan.position[1]], axis=1)
        assert speed**2 >= 2 / radius


def test_scaling_rotating_and_reversing_change_nothing():
    table, length, mu = hard_cases(5), 7000.0, 3e5
    dv, speed = solve(table).dv, np.sqrt(mu / length)
    factors = {
        "vinf": speed,
        "min_radius": length,
        "max_radius": length,
        "max_flight_time": length / speed,
    }
    scaled = table.assign(**{name: table[name] * factor for name, factor in factors.items()})
    found = solve(scaled, body=None, mu=mu, body_radius=1, periapsis_radius=length).dv / speed
    np.testing.assert_allclose(found, dv, rtol=MISS)

    angles = {"raan": 40, "inclination": 110, "argument_of_periapsis": 250}
    aim = (
        direction(table.pop("right_ascension"), table.pop("declination")) * table.pop("vinf").values
    )
    x, y, z = Rotation.from_euler("ZXZ", [*angles.values()], degrees=True).apply(aim.T).T
    np.testing.assert_allclose(
        solve(table.assign(vinf_x=x, vinf_y=y, vinf_z=z), **angles).dv, dv, rtol=MISS
    )

    # Run backwards, an escape is a capture on to the reversed orbit, from the reversed velocity.
    reversed_aim = table.assign(vinf_x=-aim[0], vinf_y=-aim[1], vinf_z=-aim[2])
    np.testing.assert_allclose(
        solve(reversed_aim, inclination=180, direction="capture").dv, dv, rtol=MISS
    )


def test_nothing_beats_gaining_all_energy_as_low_as_allowed():
    table = hard_cases(6)
    lowest = 2 / table.min_radius
    bound = (
        np.sqrt(2)
        - np.sqrt(1 + table.eccentricity)
        + np.sqrt(table.vinf**2 + lowest)
        - np.sqrt(lowest)
    )
    assert (solve(table, apoapsis_limit=["all", "flown"]).dv >= along(bound) - 1e-12).all()


def test_a_map_has_no_notch():
    """A fourth burn begins to pay just below 62°, where it saves only millionths."""
    inputs = {"eccentricity": 0.5, "min_radius": 0.95, "max_radius": 100, "vinf": 0.7}
    aims = {"declination": np.arange(60, 72, 2), "right_ascension": np.arange(186, 219, 3)}
    found = dvsweep.escape(**CANONICAL, **inputs, **aims, impulses=4)
    assert (found.impulses_used == 3 + (found.declination > 61)).all()
    assert abs(np.diff(found.dv, 3)).max() < 5e-5


def test_a_target_just_off_the_apse_line_is_no_dearer_than_its_neighbours_allow():
    """Here it pays to turn the plane far about the apses, though the target is all but in it."""
    inputs = {"eccentricity": 0.8827, "vinf": 0.0318, "max_radius": 171.8, "declination": 0.745}
    dv = dvsweep.escape(**CANONICAL, **inputs, right_ascension=np.linspace(185, 186, 11)).dv
    assert abs(np.diff(dv, 2)).max() < 1e-4 * dv.max()


def test_cases_far_outside_the_warm_starts_are_solved():
    inputs = {"eccentricity": 0.995, "right_ascension": 77, "declination": 50, "min_radius": 1e-3}
    inputs |= {"max_radius": 1e5, "max_flight_time": np.inf}
    found = dvsweep.escape(**CANONICAL, **inputs, vinf=[1e-4, 40], impulses=[1, 3]).dv
    assert (found.sel(impulses=3) < 0.5 * found.sel(impulses=1)).all()


@pytest.mark.parametrize("options", [{}, {"apoapsis_limit": "flown"}, {"raan": "free"}], ids=str)
def test_a_cell_does_not_depend_on_the_others(chunk_cells, options):
    table, options = hard_cases(7, 60), options | {"outputs": "all"}
    whole, order = solve(table, **options), np.random.default_rng(0).permutation(60)
    chunk_cells(1)
    assert same_bits(whole.isel(case=order), solve(table.iloc[order], **options))


def test_the_largest_time_limit_is_as_good_as_none():
    case = {"periapsis_altitude": 500, "eccentricity": 0.5, "vinf": 3, "declination": 30}
    limited = dvsweep.escape(**case, max_flight_time=np.finfo(float).max)
    assert limited.dv.item() == pytest.approx(dvsweep.escape(**case).dv.item(), rel=1e-8)


def test_the_warm_starts_are_small():
    assert (ROOT / "kernels/escape/starts.npz").stat().st_size < 2e6


def test_a_ceiling_on_a_circle_leaves_all_of_it_to_depart_from():
    case = {"body": "canonical", "radius": 1, "vinf": 3, "declination": 5, "min_radius": 0.2}
    found = dvsweep.escape(**case, impulses=2, max_radius=[1, 1 + 1e-9])
    assert (found.impulses_used == 2).all()
    np.testing.assert_allclose(*found.dv.values, rtol=1e-4)


def one_burn_from_circle(vinf, declination):
    """By a scan over the burn's place and both ways round, with Battin's hyperbolic injection."""
    target = direction(0, declination)

    def cost(angle, way):
        out, velocity = direction(np.degrees(angle), 0), direction(np.degrees(angle) + 90, 0)
        root = way * np.sqrt(vinf**2 / 4 + 1 / (1 + out @ target))
        return np.linalg.norm((root + vinf / 2) * target + (root - vinf / 2) * out - velocity)

    def best_for(way):
        angles = np.linspace(0, 2 * np.pi, 720, endpoint=False) + 1e-3
        near = min(angles, key=lambda angle: cost(angle, way))
        options = {"method": "bounded", "args": (way,), "options": {"xatol": 1e-10}}
        return minimize_scalar(cost, bounds=(near - 0.01, near + 0.01), **options).fun

    return min(best_for(1), best_for(-1))


@pytest.mark.parametrize("vinf", [0.02, 0.4, 1.0, 8.0])
@pytest.mark.parametrize("declination", [0.5, 20, -55, 89.9, 90])
def test_one_burn_from_a_circle_is_the_best_of_a_scan(vinf, declination):
    inputs = {"eccentricity": 0, "vinf": vinf, "right_ascension": 70, "declination": declination}
    inputs |= {"impulses": 1, "min_radius": 1, "max_radius": 50, "max_flight_time": np.inf}
    expected = one_burn_from_circle(vinf, declination)
    assert dvsweep.escape(**CANONICAL, **inputs).dv.item() == pytest.approx(expected, abs=1e-9)
    assert_flies(inputs, dvsweep.escape(**CANONICAL, **inputs).dv.item())
