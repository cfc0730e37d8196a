"""The cheapest transfer between any two orbits: against other solvers, closed forms and flights."""

import contextlib

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.spatial.transform import Rotation
from support import (
    CHEAPER,
    along,
    angle_gap,
    assert_on_orbit,
    fly,
    orbit_vectors,
    reference,
    same_bits,
    total_dv,
)

import dvsweep

ANGLES = ("raan", "inclination", "argument_of_periapsis")
SOME_INFEASIBLE = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")


def solve(**inputs):
    return dvsweep.orbit_transfer(body="canonical", **inputs)


def random_pairs(count, seed):
    random = np.random.default_rng(seed)
    columns = {}
    for end in ("initial_", "final_"):
        columns[end + "periapsis_radius"] = 3 ** random.random(count)
        columns[end + "eccentricity"] = random.uniform(-0.2, 0.8, count).clip(0)
        columns |= {end + angle: random.uniform(0, 360, count) for angle in ANGLES}
        columns[end + "inclination"] = 180 * random.random(count) ** 3
    return pd.DataFrame(columns | {"max_radius": 27 * 10 ** random.random(count)})


def apses(case, end):
    low, e = case[f"{end}_periapsis_radius"], case[f"{end}_eccentricity"]
    return low, low * (1 + e) / (1 - e)


def assert_flies(case):
    """The plan leaves the first orbit, joins the second, keeps the limits and fits the outputs."""
    plan, found = (
        dvsweep.orbit_transfer.plan(body="canonical", **case),
        solve(**case, outputs="all"),
    )
    states, _ = fly(plan, 2e-6)
    ends = (("initial", "departure", states[0][:2]), ("final", "arrival", states[-1][::2]))
    for end, anomaly, (position, velocity) in ends:
        e, angles = case[f"{end}_eccentricity"], [case.get(f"{end}_{a}", 0) for a in ANGLES]
        assert_on_orbit(1, position, velocity, apses(case, end)[0] * (1 + e), e, angles)
        frame = Rotation.from_euler("ZXZ", angles, degrees=True)
        x, y, _ = frame.apply(position, inverse=True)
        assert angle_gap(found[f"{anomaly}_anomaly"], np.degrees(np.arctan2(y, x))) < 1e-7
    lowest = case.get("min_radius", min(apses(case, "initial")[0], apses(case, "final")[0]))
    assert np.linalg.norm(plan.position, axis=1).min() >= lowest * (1 - 1e-9)
    for position, _, velocity in states[:-1]:
        h, e = orbit_vectors(1, position, velocity)
        assert h @ h / (1 + np.linalg.norm(e)) >= lowest * (1 - 1e-9)
        assert h @ h <= case["max_radius"] * (1 - np.linalg.norm(e)) * (1 + 1e-8)
    assert plan.time[-1] <= case.get("max_flight_time", np.inf)
    assert float(plan.time[-1]) == pytest.approx(float(found.flight_time))
    sizes = [float(found[f"dv{n}"]) for n in range(1, plan.sizes["burn"] + 1)]
    np.testing.assert_allclose(np.linalg.norm(plan.delta_v, axis=1), sizes, atol=1e-12)
    assert total_dv(plan) == pytest.approx(float(found.dv), abs=1e-12)
    assert plan.sizes["burn"] == max(found.impulses_used, 1)
    return found


@pytest.mark.parametrize("impulses", [2, 3])
def test_it_matches_differential_evolution(impulses):
    table = reference("orbit-transfer")
    found = solve(cases=table.drop(columns=["dv_2", "dv_3"]), impulses=impulses)
    np.testing.assert_allclose(found.dv, table[f"dv_{impulses}"], rtol=1e-4)
    cheaper = table[found.dv.values / table[f"dv_{impulses}"] - 1 < -CHEAPER]
    for _, case in cheaper.drop(columns=["dv_2", "dv_3"]).iterrows():
        assert_flies({**case, "impulses": impulses})


@pytest.mark.parametrize("impulses", [2, 3])
def test_random_plans_fly(impulses):
    for _, case in random_pairs(30, impulses).iterrows():
        assert_flies({**case, "impulses": impulses})


def test_plans_fly_within_tight_limits():
    """Some floors and ceilings cut an orbit, and most time limits bind."""
    table, random, flown = random_pairs(60, 4), np.random.default_rng(4), 0
    table["max_flight_time"] = solve(cases=table).flight_time.values * random.uniform(0.1, 1, 60)
    for _, case in table.iterrows():
        (low, high), (final_low, final_high) = apses(case, "initial"), apses(case, "final")
        floor = min(low, final_low) * random.uniform(0.5, 1.2)
        ceiling = max(high, final_high) * random.uniform(0.7, 1.5)
        with contextlib.suppress(dvsweep.NoSolutionError):
            flown += bool(assert_flies({**case, "min_radius": floor, "max_radius": ceiling}))
    assert flown >= 25


def test_swapping_the_orbits_costs_the_same():
    table = random_pairs(300, 5)
    table.loc[:50, ["final_periapsis_radius", "final_eccentricity"]] = table.loc[
        :50, ["initial_periapsis_radius", "initial_eccentricity"]
    ].to_numpy()
    other = {"initial": "final", "final": "initial", "max": "max"}
    swapped = table.rename(columns=lambda n: other[n.split("_")[0]] + n[n.index("_") :])
    assert np.array_equal(solve(cases=table).dv, solve(cases=swapped).dv)


@SOME_INFEASIBLE
@pytest.mark.parametrize(
    "looser",
    [
        {"impulses": [2, 3]},
        {"max_flight_time": [5, 20, 100, 1e4, np.inf]},
        {"min_radius": [1.5, 1, 0.7, 0.1]},
        {"max_radius": [3, 10, 30, 1000]},
    ],
    ids=lambda looser: next(iter(looser)),
)
def test_a_looser_limit_costs_no_more(looser):
    """But for the search's misses, which are rare and small."""
    table = random_pairs(100, 6).drop(columns=[*looser], errors="ignore")
    costs = solve(cases=table, **looser).dv.fillna(1e9).transpose("case", ...).values
    rises = costs[:, 1:] / costs[:, :-1] - 1
    assert rises.max() < 1e-3 and (rises > 1e-4).mean() < 0.005
    assert (costs[:, -1] < 10).all()


def test_it_is_unchanged_by_scaling_and_turning(chunk_cells):
    table = random_pairs(100, 7)
    found, moved = solve(cases=table, outputs="all"), table.copy()
    moved[["initial_raan", "final_raan"]] += 77
    moved[["initial_periapsis_radius", "final_periapsis_radius", "max_radius"]] *= 7000
    scaled = dvsweep.orbit_transfer(mu=7000 * 25, cases=moved)
    np.testing.assert_allclose(scaled.dv, 5 * found.dv, rtol=1e-4)
    chunk_cells(7)
    assert same_bits(found, solve(cases=table, outputs="all"))


@pytest.mark.parametrize("ratio", [1 + 1e-6, 1.001, 1.5, 6.4, 11.9, 0.2])
def test_between_coplanar_circles_it_is_hohmanns(ratio):
    found = solve(initial_radius=1, final_radius=ratio, max_radius=1e4, outputs="all")
    first = np.sqrt(2 * ratio / (1 + ratio)) - 1
    second = ratio**-0.5 * (1 - np.sqrt(2 / (1 + ratio)))
    assert [found.dv1, found.dv2] == pytest.approx(np.abs([first, second]), rel=1e-8)
    assert found.flight_time == pytest.approx(np.pi * ((1 + ratio) / 2) ** 1.5)
    assert (found.impulses_used, found.departure_anomaly) == (2, 0)
    assert found.arrival_anomaly == pytest.approx(180)


def test_inclined_circles_are_joined_along_the_nodes():
    circles = {"initial_radius": 1, "final_radius": [1.01, 1.3, 6.4, 0.3], "body": "canonical"}
    tilts = along([1e-6, 0.01, 1, 28.5, 90, 150], "tilt")
    found = dvsweep.orbit_transfer(
        **circles, final_inclination=tilts, final_raan=40, impulses=2, outputs="all"
    )
    np.testing.assert_allclose(
        found.dv, dvsweep.hohmann(**circles, plane_change=tilts).dv, rtol=1e-9
    )
    np.testing.assert_allclose(found.departure_anomaly, 40, atol=1e-6)
    np.testing.assert_allclose(found.arrival_anomaly, 180, atol=1e-6)


def coaxial_pairs(count, seed):
    random = np.random.default_rng(seed)
    eccentricities = random.uniform(-0.2, 0.7, (2, count)).clip(0)
    return {
        "body": "canonical",
        "initial_periapsis_radius": 1,
        "initial_eccentricity": along(eccentricities[0]),
        "final_periapsis_radius": along(30 ** random.uniform(-0.3, 1, count)),
        "final_eccentricity": along(eccentricities[1]),
    }


def assert_no_dearer(found, other):
    assert (found.dv <= other.dv.fillna(np.inf) * (1 + 1e-9)).all()


def test_it_is_never_dearer_than_transfers_between_apses():
    orbits, turn = coaxial_pairs(300, 8), along(np.linspace(-60, 180, 300).clip(0))
    found = dvsweep.orbit_transfer(
        **orbits, final_inclination=turn, max_radius=400, impulses=[2, 3]
    )
    assert_no_dearer(found, dvsweep.hohmann(**orbits, plane_change=turn))
    far = dvsweep.bielliptic(**orbits, plane_change=turn, intermediate_radius=[180, 400])
    assert_no_dearer(found.sel(impulses=3), far)


@SOME_INFEASIBLE
def test_it_is_never_dearer_than_tangent_transfers():
    orbits, turn = coaxial_pairs(300, 9), along(np.linspace(0, 360, 300))
    limits = {"min_radius": 1e-3, "impulses": 2}
    found = dvsweep.orbit_transfer(**orbits, **limits, final_argument_of_periapsis=turn)
    tangent = dvsweep.cotangential(**orbits, apse_rotation=turn, outputs="all")
    assert_no_dearer(found, tangent.where(tangent.transfer_eccentricity < 1))
    assert (found.dv < tangent.dv * 0.99).any()


@SOME_INFEASIBLE
def test_it_is_never_dearer_than_one_tangent_burn():
    """Its three angles fix the final apse line, so the arrival is chosen to keep that still."""
    orbits, turn = coaxial_pairs(100, 12), along(np.linspace(0, 360, 100))
    start, sweep = (along(np.arange(15, 360, 15), dim) for dim in ("start", "sweep"))
    other = dvsweep.one_tangent(
        **orbits,
        departure_anomaly=start,
        transfer_angle=sweep,
        arrival_anomaly=start + sweep - turn,
        outputs="all",
    )
    other = other.where(other.transfer_eccentricity < 1)
    limits = {"min_radius": 1e-3, "impulses": 2}
    found = dvsweep.orbit_transfer(**orbits, **limits, final_argument_of_periapsis=turn)
    assert_no_dearer(found, other)
    assert (other.dv.min(["start", "sweep"]) / found.dv).median() < 1.05


@SOME_INFEASIBLE
def test_with_a_time_limit_it_is_never_dearer_than_best_transfer():
    orbits, compared = coaxial_pairs(80, 10), 0
    limits = {"max_radius": 400, "max_flight_time": along(np.geomspace(1, 3000, 80))}
    found = dvsweep.orbit_transfer(**orbits, **limits, min_radius=0.01)
    for n in range(80):
        case = {k: v[n].item() if hasattr(v, "dims") else v for k, v in (orbits | limits).items()}
        plan = dvsweep.best_transfer.plan(**case)
        arcs = zip(plan.position.values[:-1], (plan.velocity + plan.delta_v).values, strict=False)
        shapes = [(h @ h, np.linalg.norm(e)) for h, e in (orbit_vectors(1, *arc) for arc in arcs)]
        if all(0.01 * (1 + e) <= p <= 400.001 * (1 - e) for p, e in shapes):
            compared += 1
            assert found.dv[n] <= total_dv(plan) * (1 + 1e-8), case
    assert compared >= 40


def turning_in_three(angle):
    """A circle's plane, by way of any apoapsis, with the turn shared among the burns."""

    def cost(apoapsis, share):
        fast = np.sqrt(2 * apoapsis / (1 + apoapsis))
        low = np.sqrt(1 + fast**2 - 2 * fast * np.cos(share * angle))
        return 2 * low + 2 * fast / apoapsis * np.sin((0.5 - share) * angle)

    def least(f, *bounds):
        return minimize_scalar(f, bounds=bounds, options={"xatol": 1e-10}).fun

    return least(lambda apoapsis: least(lambda share: cost(apoapsis, share), 0, 0.5), 1, 30)


@pytest.mark.parametrize(("degrees", "saving"), [(10, 0.0036), (28.5, 0.030)])
def test_a_pure_plane_change(degrees, saving):
    turn = {"initial_radius": 1, "final_radius": 1, "final_inclination": degrees}
    found, single = solve(**turn, max_radius=[1, 30]), 2 * np.sin(np.radians(degrees) / 2)
    assert found.impulses_used.values.tolist() == [1, 3]
    np.testing.assert_allclose(found.dv, [single, turning_in_three(np.radians(degrees))], rtol=1e-9)
    assert 1 - found.dv[1] / single == pytest.approx(saving, rel=0.02)
    assert solve(**turn, max_radius=1, min_radius=0.5).dv == pytest.approx(single)


ELLIPSE = {"initial_periapsis_radius": 1, "initial_eccentricity": 0.5, "max_radius": 50}
SAME = ELLIPSE | {"final_periapsis_radius": 1, "final_eccentricity": 0.5}


@pytest.mark.parametrize(
    "angles",
    [
        {},
        {"initial_raan": 50, "final_argument_of_periapsis": 50},
        {
            "initial_inclination": 63.4,
            "final_inclination": 63.4,
            "initial_raan": 7,
            "final_raan": 367,
        },
        {"max_flight_time": 0},
    ],
)
def test_identical_orbits_need_no_burn(angles):
    found = assert_flies(SAME | angles)
    assert (found.dv, found.impulses_used, found.flight_time) == (0, 0, 0)


def test_opposed_orbits():
    reversal = SAME | {"final_inclination": 180}
    at_apoapsis = assert_flies(reversal | {"max_radius": 3})
    assert (at_apoapsis.dv, at_apoapsis.impulses_used) == (pytest.approx(2 / np.sqrt(6)), 1)
    fast = np.sqrt(2 * 50 / 51)
    assert assert_flies(reversal).dv == pytest.approx(
        2 * (fast - np.sqrt(1.5) + fast / 50), rel=1e-9
    )


def test_orbits_that_touch_take_one_burn():
    circle = {"final_periapsis_radius": 3, "final_eccentricity": 0}
    found = assert_flies(ELLIPSE | circle)
    assert (found.dv, found.impulses_used) == (pytest.approx(3**-0.5 - 6**-0.5, rel=1e-12), 1)
    assert found.departure_anomaly == pytest.approx(180)


def test_orbits_that_cross_are_never_dearer_than_the_burn_there():
    """Turning the apses costs 2 e sin(angle/2)/sqrt(p) at a crossing, and half by two burns."""
    turns = np.array([0.01, 1, 30, 120, 180])
    single = 2 * 0.5 * np.sin(np.radians(turns) / 2) / np.sqrt(1.5)
    found = solve(**SAME, final_argument_of_periapsis=turns, max_flight_time=[0, 1e-3, 1, np.inf])
    np.testing.assert_allclose(found.dv[:, 0], single, rtol=1e-9)
    assert (found.dv.diff("max_flight_time") <= 1e-12).all()
    assert (found.dv[:, -1] < 0.51 * single).all()


def test_nearly_identical_orbits_follow_the_linear_theory():
    """Edelbaum: half the larger of the changes in size and in eccentricity, in one plane."""
    random = np.random.default_rng(11)
    size, e = 10 ** random.uniform(-6, -4, (2, 100))
    found = solve(
        initial_radius=1,
        final_semi_major_axis=along(1 + size),
        final_eccentricity=along(e),
        final_argument_of_periapsis=along(random.uniform(0, 360, 100)),
        max_radius=100,
    )
    np.testing.assert_allclose(found.dv, np.maximum(size, e) / 2, rtol=3e-4)


def test_a_limit_may_lie_on_an_orbit():
    orbits = {"body": "earth", "initial_altitude": 300, "final_altitude": 35786}
    found = dvsweep.orbit_transfer(**orbits, final_inclination=28.5, max_altitude=35786)
    np.testing.assert_allclose(found.dv, dvsweep.hohmann(**orbits, plane_change=28.5).dv, rtol=1e-9)


def test_what_cannot_be_done_costs_its_cell():
    with pytest.warns(dvsweep.CellWarning):
        found = solve(
            initial_radius=1,
            final_radius=2,
            max_radius=along([5, 1.5, 5, 5, 5, 5]),
            min_radius=along([1, 1, 1.1, 1, 1, 1]),
            max_flight_time=along([9, 9, 9, 0.1, 9, 9]),
            impulses=along([3, 3, 3, 3, 4, 2]),
            final_raan=along([0, 0, 0, 0, 0, np.nan]),
        )
    assert found.status.values.tolist() == [0, 5, 5, 5, 2, 1]


def test_three_burns_need_a_bound():
    with pytest.raises(dvsweep.InputError, match="give max_radius or max_flight_time"):
        solve(initial_radius=1, final_radius=2)
    assert solve(initial_radius=1, final_radius=2, max_flight_time=9).impulses_used == 2


def test_one_infeasible_case_names_the_limits_that_were_not_given():
    with pytest.raises(dvsweep.NoSolutionError, match="max_radius is the sphere of influence"):
        dvsweep.orbit_transfer.plan(initial_altitude=300, final_radius=2e6)


def test_a_slender_orbit_finds_its_three_burns_under_any_floor():
    found = dvsweep.orbit_transfer(
        initial_periapsis_altitude=807,
        initial_apoapsis_altitude=394_413,
        initial_argument_of_periapsis=180,
        final_periapsis_altitude=646,
        final_apoapsis_altitude=15_805,
        final_inclination=83,
        final_argument_of_periapsis=306,
        min_altitude=[300, 250, 200, 100],
    )
    np.testing.assert_allclose(found.dv, found.dv[0].item(), rtol=1e-4)


def test_rounding_buys_no_third_burn():
    found = dvsweep.orbit_transfer(
        initial_radius=7000, final_radius=7000 + 10.0 ** np.arange(-6, 0)
    )
    assert (found.impulses_used == 2).all()


@pytest.mark.parametrize(
    "title",
    ["inc", "i", "di", "plane_change", "Inclination change (deg)", "inc_B", "ArgPe2", "peri1"],
)
def test_a_column_that_speaks_of_an_angle_is_not_dropped_in_silence(title):
    with pytest.warns(UserWarning, match="is kept as a label, and .* takes its default"):
        dvsweep.orbit_transfer(cases=pd.DataFrame({"r1": [6678], "r2": [42164], title: [28.5]}))


def test_angles_may_be_marked_as_the_departures_and_the_arrivals():
    table = pd.DataFrame({"r1": [6678.137], "r2": [42164.137], "dep_inc": [30], "arr_inc": [1.5]})
    with pytest.warns(UserWarning, match="feeds .*_inclination"):
        assert dvsweep.orbit_transfer(cases=table).dv.item() == pytest.approx(4.231307)
