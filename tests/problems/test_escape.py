import numpy as np
import pytest
from scipy.optimize import minimize
from support import CHEAPER, along, assert_escapes, direction, reference, total_dv

import dvsweep

CANONICAL = {"body": "canonical", "periapsis_radius": 1}
INPUTS = ("eccentricity", "vinf", "declination", "right_ascension", "min_radius", "max_radius")
TABLE1 = reference("escape-table1")
EQ_66 = along(2 * np.pi * ((TABLE1.min_radius + TABLE1.max_radius) / 2) ** 1.5)


def solve(table, problem=dvsweep.escape, **options):
    columns = {name: along(table[name]) for name in INPUTS if name in table}
    return problem(**CANONICAL | {"eccentricity": 0} | columns | options)


def excess(result, expected):
    return result.dv.values / expected.values - 1


def assert_cheaper_plans_fly(table, result, expected, **options):
    """A cost below its reference is believed only if its plan flies within the limits."""
    for n in np.flatnonzero(excess(result, expected) < -CHEAPER):
        inputs = {"eccentricity": 0, "right_ascension": 0}
        inputs |= {name: table[name][n] for name in INPUTS if name in table}
        inputs |= {name: v[n].item() if hasattr(v, "dims") else v for name, v in options.items()}
        plan = dvsweep.escape.plan(**CANONICAL, **inputs)
        assert_escapes(plan, inputs, (inputs["min_radius"], inputs["max_radius"] or np.inf))
        assert plan.time[-1] <= inputs.get("max_flight_time", np.inf) * (1 + 1e-14)
        assert total_dv(plan) == pytest.approx(result.dv.values[n], abs=1e-11)


def table1_mean(values):
    return np.average(values, weights=np.where(TABLE1.declination == 0, 1, 2))


def random_case(seed):
    random = np.random.default_rng(seed)
    e = random.uniform(0, 0.8) * (seed % 3 > 0)
    angles = ("right_ascension", "raan", "inclination", "argument_of_periapsis")
    return dict(zip(angles, random.uniform(0, 360, 4) / [1, 1, 2, 1], strict=True)) | {
        "eccentricity": e,
        "vinf": np.exp(random.uniform(-2, 0.5)),
        "declination": random.uniform(-90, 90),
        "min_radius": min(random.uniform(0.4, 1.2), 1),
        "max_radius": np.exp(random.uniform(1, 4.5)),
        "direction": ("escape", "capture")[seed % 2],
    }


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("construction", ["one_impulse", "time_free", "heritage", "time_fixed"])
def test_guesses_match_the_reference(construction, sign):
    options = {
        "max_flight_time": EQ_66,
        "right_ascension": 190,
        "declination": along(sign * TABLE1.declination),
    }
    result = solve(TABLE1, dvsweep.escape_guess, construction=construction, **options)
    np.testing.assert_allclose(result.dv, TABLE1[f"guess_{construction}"], atol=1e-8)


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
@pytest.mark.parametrize("construction", ["one_impulse", "time_free", "heritage", "time_fixed"])
def test_guesses_fly(construction):
    flown = 0
    for seed in range(16):
        inputs = random_case(seed) | {
            "construction": construction,
            "max_flight_time": 150,
            "max_radius": 15,
        }
        inputs |= {"inclination": 0, "declination": (0, 90)[seed % 2]} if seed < 4 else {}
        result = dvsweep.escape_guess(**CANONICAL, **inputs)
        if result.status == 0:
            plan = dvsweep.escape_guess.plan(**CANONICAL, **inputs)
            assert_escapes(plan, inputs)
            assert (total_dv(plan), float(plan.time[-1])) == pytest.approx(
                (float(result.dv), float(result.flight_time))
            )
            flown += 1
    assert flown >= 12


def test_guess_error_is_eq_20_for_one_impulse():
    inputs = CANONICAL | {
        "eccentricity": 0,
        "vinf": 0.6,
        "declination": 20,
        "right_ascension": 190,
        "min_radius": 0.8,
    }
    plans = (
        dvsweep.escape_guess.plan(**inputs, construction="one_impulse"),
        dvsweep.escape.plan(**inputs, impulses=1),
    )
    guess, best = (plan.delta_v.values[0] for plan in plans)
    guessed, time = (
        2 * np.pi + np.arctan2(*plan.position.values[0, 1::-1]) % (2 * np.pi) for plan in plans
    )
    expected = np.hypot(np.linalg.norm(best - guess) / np.linalg.norm(best), 1 - guessed / time)
    found = dvsweep.escape_guess(**inputs, construction="one_impulse", outputs=["guess_error"])
    assert float(found.guess_error) == pytest.approx(expected, abs=1e-5)


def test_the_improved_guess_is_nearer_than_the_heritage_one():
    options = {
        "construction": ["time_free", "heritage", "time_fixed"],
        "max_flight_time": EQ_66[::7],
    }
    errors = solve(
        TABLE1[::7], dvsweep.escape_guess, outputs=["guess_error"], **options
    ).guess_error
    assert (
        errors.sel(construction="time_free").mean() < errors.sel(construction="heritage").mean() / 2
    )


def test_table_1_and_the_means_of_table_3():
    one, three = solve(TABLE1, impulses=1), solve(TABLE1)
    first = solve(TABLE1, apoapsis_limit="first")
    timed = solve(TABLE1, max_radius=None, max_flight_time=EQ_66)
    for result, column, options in (
        (one, "dv_1", {"impulses": 1}),
        (three, "dv_3", {}),
        (first, "dv_3_first_limit", {"apoapsis_limit": "first"}),
        (timed, "dv_3_timed", {"max_radius": None, "max_flight_time": EQ_66}),
    ):
        assert excess(result, TABLE1[column]).max() < 1e-5
        assert excess(result, TABLE1[column]).min() > -2e-3
        assert_cheaper_plans_fly(TABLE1, result, TABLE1[column], **options)
    assert table1_mean(one.dv) == pytest.approx(1.2075, abs=5e-5)
    assert table1_mean(first.dv) == pytest.approx(0.6914, abs=6e-5)
    assert table1_mean(first.flight_time) / (2 * np.pi) == pytest.approx(13.61, abs=0.01)
    assert table1_mean(timed.dv) <= 0.6897
    assert (timed.flight_time <= EQ_66).all()


@pytest.mark.parametrize("impulses", [1, 3])
def test_table_2_is_matched_and_whatever_beats_it_flies(impulses):
    table = reference("escape-table2")
    result, expected = solve(table, impulses=impulses), table[f"dv_{impulses}"]
    assert excess(result, expected).max() < 1e-5
    assert_cheaper_plans_fly(table, result, expected, impulses=impulses)


@pytest.mark.parametrize(
    ("impulses", "within", "share"),
    [(1, 1e-4, 0.98), (2, 1e-4, 0.98), (3, 1e-4, 0.98), (4, 1e-3, 0.95)],
)
def test_scattered_cases(impulses, within, share):
    table = reference("escape-scattered")
    result, expected = solve(table, impulses=impulses), table[f"dv_{impulses}"]
    above = excess(result, expected)
    assert (above < within).mean() >= share
    assert above.max() < 0.02
    assert_cheaper_plans_fly(table, result, expected, impulses=impulses)


@pytest.mark.parametrize("seed", range(48))
def test_plans_fly_within_the_limits(seed):
    inputs = random_case(seed) | {"impulses": 1 + seed // 2 % 4}
    if seed >= 24:
        inputs["max_flight_time"] = 1.3 ** (seed - 26)
    result, plan = (
        dvsweep.escape(**CANONICAL, **inputs, outputs="all"),
        dvsweep.escape.plan(**CANONICAL, **inputs),
    )
    assert_escapes(plan, inputs, (inputs["min_radius"], inputs["max_radius"]))
    assert float(plan.time[-1]) == pytest.approx(float(result.flight_time))
    assert result.flight_time <= inputs.get("max_flight_time", np.inf)
    assert len(plan.burn) == result.impulses_used <= inputs["impulses"]
    sizes = [*np.linalg.norm(plan.delta_v, axis=1), 0, 0, 0][:4]
    assert [float(result[f"dv{n}"]) for n in range(1, 5)] == pytest.approx(sizes, abs=1e-12)
    for n in range(1, len(plan.burn)):
        after = plan.velocity.values[n]
        major_axis = 2 / (2 / np.linalg.norm(plan.position[n]) - after @ after)
        assert float(
            result[f"periapsis_radius{n}"] + result[f"apoapsis_radius{n}"]
        ) == pytest.approx(major_axis)


def test_more_burns_never_cost_more_and_a_mirror_costs_the_same():
    cases = [random_case(seed) for seed in range(40)]
    inputs = {name: along([case[name] for case in cases]) for name in INPUTS}
    inputs["declination"] = inputs["declination"] * along([1, -1], "mirror")
    result = dvsweep.escape(**CANONICAL, **inputs, impulses=[1, 2, 3, 4], outputs=["dv", "saving"])
    assert (result.dv.diff("impulses") <= 0).all()
    assert (result.dv.isel(mirror=0) == result.dv.isel(mirror=1)).all()
    assert abs(result.dv + result.saving - result.dv.sel(impulses=1)).max() < 1e-14


@pytest.mark.parametrize("seed", range(8))
def test_one_burn_matches_an_independent_search(seed):
    case = random_case(seed)
    e, vinf, s = (
        case["eccentricity"],
        case["vinf"],
        direction(case["right_ascension"], case["declination"]),
    )

    def cost(anomaly, way):
        out = direction(np.degrees(anomaly[0]), 0)
        d = way * np.sqrt((1 + e * out[0]) / (1 + e) / (1 + out @ s) + vinf**2 / 4)
        return np.linalg.norm(
            (d + vinf / 2) * s
            + (d - vinf / 2) * out
            - np.cross([0, 0, 1], out + np.array([e, 0, 0])) / np.sqrt(1 + e)
        )

    least = min(
        minimize(cost, [start], (way,)).fun for start in np.arange(0.1, 6.3, 0.4) for way in (1, -1)
    )
    target = {name: case[name] for name in INPUTS[:4]}
    assert float(
        dvsweep.escape(**CANONICAL, **target, impulses=1, min_radius=1e-9).dv
    ) == pytest.approx(least, abs=1e-8)


def test_a_long_way_round_that_only_just_clears_min_radius_is_found():
    inputs = {"eccentricity": 0.749, "vinf": 0.672, "declination": 61.628, "min_radius": 0.988}
    found = dvsweep.escape(**CANONICAL, **inputs, right_ascension=327.731, impulses=1)
    assert float(found.dv) == pytest.approx(
        0.811250, abs=1e-5
    )  # from a scan of two million anomalies


@pytest.mark.parametrize("eccentricity", [0, 0.5, 0.97])
@pytest.mark.parametrize("vinf", [0, 1e-3, 0.5, 5])
@pytest.mark.parametrize("declination", [0, 1e-4, 90, -90])
def test_degenerate_targets_solve_with_the_default_min_radius(eccentricity, vinf, declination):
    inputs = {
        "eccentricity": eccentricity,
        "vinf": vinf,
        "declination": declination,
        "right_ascension": 180,
    }
    result = dvsweep.escape(**CANONICAL, **inputs, max_radius=80, impulses=[1, 2, 3, 4])
    assert not result.status.any()
    assert_escapes(
        dvsweep.escape.plan(**CANONICAL, **inputs, max_radius=80, impulses=4), inputs, (1, 80)
    )
    if declination == 0:
        assert result.dv[0] <= dvsweep.tangent_escape(**CANONICAL, **inputs).dv + 1e-9


def test_limits_that_cannot_be_met_and_limits_that_leave_one_burn():
    inputs = {"body": "canonical", "radius": 1, "vinf": 0.5, "declination": 40}
    with pytest.warns(dvsweep.CellWarning, match="2 infeasible"):
        result = dvsweep.escape(
            **inputs, min_radius=along([2, 0.5, 1]), max_radius=along([9, 0.9, 1])
        )
    assert result.status.values.tolist() == [5, 5, 0]
    assert result.impulses_used[2] == dvsweep.escape(**inputs, max_flight_time=0).impulses_used == 1
    with pytest.raises(dvsweep.NoSolutionError, match="infeasible"):
        dvsweep.escape.plan(**inputs, min_radius=2, max_radius=9)
    with pytest.raises(dvsweep.InputError, match="max_radius or max_flight_time"):
        dvsweep.escape(**inputs)


@pytest.mark.parametrize("seed", range(6))
def test_a_parking_orbit_that_breaks_the_limits_is_left_from_within_them(seed):
    inputs = random_case(seed) | {
        "eccentricity": 0.7,
        "min_radius": 1.5,
        "max_radius": (4, 20)[seed % 2],
    }
    assert_escapes(dvsweep.escape.plan(**CANONICAL, **inputs), inputs, (1.5, inputs["max_radius"]))


def test_a_fourth_impulse_and_edelbaums_test():
    inputs = {
        "body": "canonical",
        "radius": 1,
        "vinf": 0.8106,
        "min_radius": 0.9553,
        "outputs": "all",
    }
    result = dvsweep.escape(**inputs, declination=[90, 52.2, 52], max_radius=200, impulses=[3, 4])
    assert result.dv[0, 1] < 0.96 * result.dv[0, 0]
    assert result.fourth_impulse_suggested[:, 0].values.tolist() == [
        1,
        1,
        0,
    ]  # 180 - 127.91 degrees


def test_a_launch_window_costs_no_extra_where_the_inclination_reaches_it():
    window = dvsweep.launch_window(
        target="mars",
        departure=["2026-10-01", "2026-11-01", "2026-12-01"],
        cruise_time=[200 * 86400, 300 * 86400],
    )
    parking = {"altitude": 300, "cases": window}
    raan = {"raan": np.arange(0, 360, 0.1), "minimize": "dv", "over": ["raan"]}
    best = dvsweep.escape(**parking, inclination=28.5, impulses=1, **raan)
    mu, radius = 398600.4418, 6678.137
    extra = best.dv - (np.sqrt(window.c3 + 2 * mu / radius) - np.sqrt(mu / radius))
    reached = abs(window.declination) < 28.5
    assert 0 < reached.sum() < reached.size
    assert abs(extra.where(reached)).max() < 1e-4 < extra.where(~reached).min()
