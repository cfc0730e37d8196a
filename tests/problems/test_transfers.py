import itertools

import numpy as np
import pytest
from scipy.optimize import minimize
from support import MU, along, assert_on_orbit, fly, total_dv

import dvsweep

CIRCLE = {"body": "canonical", "initial_radius": 1}
unsolved_cells_expected = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")


def ellipses(random):
    p0, p2 = np.exp(random.uniform(-1, 1.5, 2))
    e0, e2 = random.uniform(0, 0.8, 2)
    inputs = {"initial_semi_latus_rectum": p0, "initial_eccentricity": e0}
    return inputs | {"final_semi_latus_rectum": p2, "final_eccentricity": e2, "body": "canonical"}


def assert_transfers(problem, inputs, final_angles):
    result, plan = problem(**inputs, outputs="all"), problem.plan(**inputs)
    states, _ = fly(plan)
    assert_on_orbit(
        1, *states[0][:2], inputs["initial_semi_latus_rectum"], inputs["initial_eccentricity"]
    )
    final = inputs["final_semi_latus_rectum"], inputs["final_eccentricity"]
    assert_on_orbit(1, *states[-1][::2], *final, final_angles)
    assert total_dv(plan) == pytest.approx(float(result.dv), abs=1e-10)
    assert float(plan.time[-1]) == pytest.approx(float(result.flight_time))
    for n in range(len(plan.burn)) if "dv1" in result else ():
        assert np.linalg.norm(plan.delta_v[n]) == pytest.approx(
            float(result[f"dv{n + 1}"]), abs=1e-10
        )


APSES = [None, "periapsis", "apoapsis"]


@pytest.mark.parametrize(("depart", "arrive"), list(itertools.product(APSES, APSES)))
@pytest.mark.parametrize("turn", [0, 28, -150])
def test_apsis_transfers_fly(depart, arrive, turn):
    random = np.random.default_rng([APSES.index(depart), APSES.index(arrive), abs(turn)])
    inputs = ellipses(random) | {"depart_at": depart, "arrive_at": arrive, "plane_change": turn}
    both = bool(depart and arrive)
    assert_transfers(dvsweep.hohmann, inputs, (0, turn, 180 * (both and depart == arrive)))
    inputs["intermediate_radius"] = np.exp(random.uniform(-1, 3))
    assert_transfers(dvsweep.bielliptic, inputs, (0, turn, 180 * (both and depart != arrive)))


def test_what_is_left_out_is_the_cheaper_way():
    random = np.random.default_rng(0)
    for inputs in (ellipses(random) for _ in range(20)):
        for problem, extra in (
            (dvsweep.hohmann, {}),
            (dvsweep.bielliptic, {"intermediate_radius": 9}),
        ):
            both = problem(**inputs, **extra, depart_at=["periapsis", "apoapsis"])
            assert problem(**inputs, **extra).dv == both.dv.min()


@pytest.mark.parametrize("seed", range(30))
def test_no_other_split_of_the_plane_change_is_cheaper(seed):
    random = np.random.default_rng(seed)
    final, middle = np.exp(random.uniform(-1, 1, 2) * random.choice([0.05, 1, 3]))
    turn = random.uniform(0, 180) * random.choice([0.1, 1])
    speed = lambda r, other: np.sqrt(2 * other / (r * (r + other)))  # noqa: E731
    chains = {
        dvsweep.hohmann: [1, 1, final, final],
        dvsweep.bielliptic: [1, 1, middle, final, final],
    }
    for problem, radii in chains.items():
        pairs = [
            (speed(r, old), speed(r, new))
            for old, r, new in zip(radii, radii[1:], radii[2:], strict=False)
        ]

        def cost(free, pairs=pairs):
            turns = [*free, np.radians(turn) - sum(free)]
            return sum(abs(a - b * np.exp(1j * t)) for (a, b), t in zip(pairs, turns, strict=True))

        grid = np.array(np.meshgrid(*[np.linspace(0, np.radians(turn), 201)] * (len(pairs) - 1)))
        start = grid.reshape(len(grid), -1)[:, cost(grid).argmin()]
        least = minimize(
            cost, start, method="Nelder-Mead", options={"xatol": 1e-10, "fatol": 1e-14}
        ).fun
        extra = {"intermediate_radius": middle} if len(pairs) == 3 else {}
        found = problem(**CIRCLE, final_radius=final, plane_change=turn, **extra)
        assert float(found.dv) == pytest.approx(least, abs=1e-9)


def test_equal_orbits_cost_exactly_nothing():
    orbits = {
        f"{end}_{k}": v
        for end in ("initial", "final")
        for k, v in [("period", 9e4), ("eccentricity", 0.3)]
    }
    assert dvsweep.hohmann(**orbits).dv == 0
    assert dvsweep.cotangential(**orbits).dv == 0
    assert dvsweep.cotangential(**orbits, departure_anomaly=40).dv == 0
    assert dvsweep.best_transfer(**orbits).dv == 0
    assert dvsweep.one_tangent(**orbits, transfer_angle=0).dv == 0


def test_infinite_intermediate_radius_has_a_cost_but_no_plan():
    inputs = CIRCLE | {"final_radius": 4, "intermediate_radius": np.inf, "plane_change": 60}
    result = dvsweep.bielliptic(**inputs, outputs="all")
    assert float(result.dv) == pytest.approx((np.sqrt(2) - 1) * 1.5)
    assert (float(result.flight_time), float(result.plane_change2)) == (np.inf, pytest.approx(60))
    with pytest.raises(dvsweep.NoSolutionError, match="infinity"):
        dvsweep.bielliptic.plan(**inputs)


@unsolved_cells_expected
def test_one_tangent_plans_fly_or_are_refused():
    random, hyperbolic, refused = np.random.default_rng(2), 0, 0
    for _ in range(120):
        start, sweep, end = random.uniform(0, 360, 3)
        inputs = ellipses(random) | {
            "departure_anomaly": start,
            "transfer_angle": sweep,
            "arrival_anomaly": end,
        }
        result = dvsweep.one_tangent(**inputs, outputs="all")
        if result.status:
            refused += 1
            with pytest.raises(dvsweep.NoSolutionError, match="infeasible"):
                dvsweep.one_tangent.plan(**inputs)
        elif result.flight_time < 1000:
            hyperbolic += bool(result.transfer_eccentricity > 1)
            assert_transfers(dvsweep.one_tangent, inputs, (0, 0, start + sweep - end))
    assert hyperbolic > 2
    assert 0 < refused < 60


@unsolved_cells_expected
def test_one_tangent_at_special_angles_and_under_the_surface():
    inputs = {"initial_altitude": 20000, "final_altitude": 200}
    result = dvsweep.one_tangent(**inputs, transfer_angle=[0, 90, 180, 270, 360])
    assert result.status.values.tolist() == [5, 0, 0, 3, 5]
    assert float(result.dv[2]) == pytest.approx(float(dvsweep.hohmann(**inputs).dv), abs=1e-12)


def scan_cotangential(p2, e0, e2, rotation, surface, departure):
    """The paper's own Eqs. 22, 30 and 33 to 37; infinite where the arc cannot be flown."""
    a = -e0 * p2 * np.sin(departure) - e2 * np.sin(rotation - departure)
    b = 1 - p2 - e0 * p2 * np.cos(departure) + e2 * np.cos(rotation - departure)
    sweep = (np.pi - 2 * np.arctan2(a, b)) % (2 * np.pi)
    gap = (1 + e2 * np.cos(departure + sweep - rotation)) / p2 - 1 - e0 * np.cos(departure + sweep)
    q = 1 + gap / (1 - np.cos(sweep))
    apse = e0 * np.exp(-1j * departure) - (q - 1)
    passes = lambda vector: np.angle(vector) % (2 * np.pi) < sweep  # noqa: E731
    blocked = (
        (q <= 0)
        | (passes(-apse) & (abs(apse) >= q))
        | (passes(apse) & ((q + abs(apse)) * surface > 1))
    )
    with np.errstate(invalid="ignore"):
        first = abs(q**-0.5 - 1) * abs(np.exp(1j * departure) + e0)
        last = abs((q * p2) ** -0.5 - 1) * abs(np.exp(1j * (departure + sweep - rotation)) + e2)
    return np.where(blocked, np.inf, first + last / np.sqrt(p2))


def test_cotangential_optimum_is_never_worse_than_a_fine_scan():
    random, n = np.random.default_rng(3), 1000
    e0, e2 = random.uniform(0, 0.95, (2, n))
    p2, rotation = np.exp(random.uniform(-1.5, 1.5, n)), random.uniform(0, 2 * np.pi, n)
    middle = 1 - e0 * e2 * np.cos(rotation)
    touching = (middle + np.sqrt(middle**2 - (1 - e0**2) * (1 - e2**2))) / (1 - e0**2)
    p2[::5] = (touching * (1 + random.choice([-1, 1], n) * 10 ** random.uniform(-5, -1, n)))[::5]
    surface = np.minimum(1 / (1 + e0), p2 / (1 + e2)) * random.uniform(0.5, 1, n)
    result = dvsweep.cotangential(
        mu=1,
        body_radius=along(surface),
        initial_semi_latus_rectum=1,
        initial_eccentricity=along(e0),
        final_semi_latus_rectum=along(p2),
        final_eccentricity=along(e2),
        apse_rotation=along(np.degrees(rotation)),
        outputs=["dv", "departure_anomaly"],
    )
    angles = np.linspace(0, 2 * np.pi, 40_000, endpoint=False)
    for i, case in enumerate(zip(p2, e0, e2, rotation, surface, strict=True)):
        dv, chosen = float(result.dv[i]), np.radians(float(result.departure_anomaly[i]))
        assert dv <= scan_cotangential(*case, angles).min() + 1e-9
        beside = scan_cotangential(*case, chosen + np.array([-1e-10, 0, 1e-10]))
        assert np.abs(beside - dv).min() < 1e-6


@unsolved_cells_expected
@pytest.mark.parametrize("seed", range(20))
def test_cotangential_plans_fly(seed):
    random = np.random.default_rng(seed)
    inputs = ellipses(random) | {"apse_rotation": random.uniform(0, 360)}
    scan = dvsweep.cotangential(**inputs, departure_anomaly=np.arange(0.5, 360, 3), outputs="all")
    case = [inputs[f"{end}_eccentricity"] for end in ("initial", "final")]
    ratio = inputs["final_semi_latus_rectum"] / inputs["initial_semi_latus_rectum"]
    expected = scan_cotangential(
        ratio,
        *case,
        np.radians(inputs["apse_rotation"]),
        0,
        np.radians(scan.departure_anomaly.values),
    )
    assert (scan.status.values == np.where(np.isinf(expected), 5, 0)).all()
    for departure in (None, random.choice(scan.departure_anomaly[scan.flight_time < 1000])):
        assert_transfers(
            dvsweep.cotangential,
            inputs | {"departure_anomaly": departure},
            (0, 0, inputs["apse_rotation"]),
        )


def test_touching_orbits_need_one_burn():
    inputs = CIRCLE | {"final_periapsis_radius": 1, "final_eccentricity": 0.5, "apse_rotation": 70}
    for departure, burns in ((None, [1, 0]), (70, [1, 0]), (200, [0, 1])):
        result = dvsweep.cotangential(**inputs, departure_anomaly=departure, outputs="all")
        np.testing.assert_allclose(
            [result.dv1, result.dv2], np.array(burns) * (np.sqrt(1.5) - 1), atol=1e-14
        )
        assert float(result.arrival_angle) == pytest.approx(70)


@unsolved_cells_expected
@pytest.mark.parametrize("seed", range(24))
def test_best_transfer_beats_every_transfer_that_fits(seed):
    random = np.random.default_rng(seed)
    inputs = ellipses(random)
    inputs["final_semi_latus_rectum"] *= 12 ** (seed % 3 == 0)
    if seed % 2:
        inputs |= {"initial_eccentricity": 0, "final_eccentricity": 0}
    limit = float(dvsweep.hohmann(**inputs, outputs="all").flight_time) * np.exp(
        random.uniform(-1.2, 3 * (seed % 3 == 0))
    )
    both, outputs = {"depart_at": ["periapsis", "apoapsis"]}, {"outputs": ["dv", "flight_time"]}
    start, sweep = along(np.arange(0, 360, 4.0), "start"), along(np.arange(0.25, 360, 0.5), "sweep")
    angles = {"departure_anomaly": start, "transfer_angle": sweep, "arrival_anomaly": start + sweep}
    rivals = [
        dvsweep.hohmann(**inputs, **both, **outputs),
        dvsweep.bielliptic(
            **inputs, **both, **outputs, intermediate_radius=np.geomspace(0.01, 1e4, 5000)
        ),
        dvsweep.one_tangent(**inputs, **angles, **outputs),
    ]
    least = min(float(r.dv.where(r.flight_time <= limit, np.inf).min()) for r in rivals)
    best = dvsweep.best_transfer(**inputs, max_flight_time=limit)
    if best.status:
        assert least == np.inf
        return
    assert float(best.dv) <= least + 1e-10
    assert float(best.flight_time) <= limit
    assert_transfers(dvsweep.best_transfer, inputs | {"max_flight_time": limit}, (0, 0, 0))


@unsolved_cells_expected
def test_best_transfer_names_the_winner():
    result = dvsweep.best_transfer(
        **CIRCLE, final_radius=20, max_radius=[10, 20, 100], max_flight_time=[50, 1e4]
    )
    np.testing.assert_array_equal(result.transfer, [[np.nan, np.nan], [2, 0], [2, 1]])
    assert result.transfer.flag_meanings == "hohmann bielliptic one_tangent single_burn"
    far = dvsweep.bielliptic(**CIRCLE, final_radius=20, intermediate_radius=100)
    assert float(result.dv[2, 1]) == pytest.approx(float(far.dv))
    with pytest.raises(dvsweep.InputError, match="max_radius or max_flight_time"):
        dvsweep.best_transfer(**CIRCLE, final_radius=20)


CROSSING = {"final_periapsis_altitude": 200, "final_apoapsis_altitude": 8000}


def test_no_time_limit_costs_more_than_the_single_burn():
    limits = [0, 1e-6, 1, 3, 30, 300, 1000, 3000, np.inf]
    found = dvsweep.best_transfer(initial_altitude=2000, **CROSSING, max_flight_time=limits)
    assert (float(found.dv[0]), found.transfer[0]) == (pytest.approx(2.433447, abs=1e-6), 3)
    assert (np.diff(found.dv) <= 1e-12).all()
    assert (found.flight_time <= found.max_flight_time).all()


def test_orbits_that_touch_need_one_burn_and_no_time():
    found = dvsweep.best_transfer(initial_altitude=200, **CROSSING, max_flight_time=[0, np.inf])
    np.testing.assert_allclose(found.dv, 1.334308, atol=1e-6)
    assert (found.flight_time.values.tolist(), found.transfer.values.tolist()) == ([0, 0], [3, 3])
    assert dvsweep.best_transfer(initial_radius=9000, final_radius=9000).dv == 0


@unsolved_cells_expected
@pytest.mark.parametrize("seed", range(12))
def test_best_transfer_beats_every_short_arc_near_a_crossing(seed):
    random = np.random.default_rng(seed)
    e0, e2, crossing = *random.uniform(0, 0.7, 2), random.uniform(20, 160)
    cosine, limit = np.cos(np.radians(crossing)), 10 ** random.uniform(-3, -0.5)
    inputs = {"body": "canonical", "initial_semi_latus_rectum": 1, "initial_eccentricity": e0}
    inputs["final_semi_latus_rectum"] = (1 + e2 * cosine) / (1 + e0 * cosine)
    inputs["final_eccentricity"] = e2
    near = np.degrees(limit) * np.linspace(-5, 1, 300)
    start = along(np.concatenate([crossing + near, near - crossing]), "start")
    sweep = along(np.degrees(limit) * np.linspace(0.01, 5, 500), "sweep")
    angles = {"departure_anomaly": start, "transfer_angle": sweep, "arrival_anomaly": start + sweep}
    arcs = dvsweep.one_tangent(**inputs, **angles, outputs=["dv", "flight_time"])
    best = dvsweep.best_transfer(**inputs, max_flight_time=limit)
    assert float(best.dv) <= float(arcs.dv.where(arcs.flight_time <= limit).min()) + 1e-10
    for time in (0, limit):
        assert_transfers(dvsweep.best_transfer, inputs | {"max_flight_time": time}, (0, 0, 0))


def test_even_a_nearly_straight_arc_fits_its_time_limit():
    """So fast an arc is a straight line, along the tangent from the lower circle to the higher."""
    rng = np.random.default_rng(0)
    low, high = rng.uniform(6600, 9000, 1500), rng.uniform(10_000, 40_000, 1500)
    found = dvsweep.best_transfer(
        initial_radius=along(low), final_radius=along(high), max_flight_time=[0.1, 1]
    )
    speed = along(np.sqrt(high**2 - low**2)) / found.max_flight_time
    np.testing.assert_allclose(found.dv, 2 * speed, rtol=2e-3)


def test_a_nearly_radial_arc_takes_the_time_of_a_fall():
    high, low = 42164, 7000
    ratio, angles = low / high, [1e-4, 1e-6, 1e-9]
    fall = np.sqrt(high**3 / (2 * MU)) * (np.sqrt(ratio * (1 - ratio)) + np.arccos(np.sqrt(ratio)))
    found = dvsweep.one_tangent(
        initial_radius=high, final_radius=low, transfer_angle=angles, outputs="all"
    )
    np.testing.assert_allclose(found.flight_time, fall, rtol=1e-9)


def test_an_orbit_inside_another_cannot_be_reached_faster_than_by_falling():
    """They are 4,600 km apart or so all round, and in 400 s nothing falls even 200 km."""
    initial = {"initial_periapsis_radius": 16800, "initial_eccentricity": 0.78}
    final = {"final_periapsis_radius": 12200, "final_eccentricity": 0.83}
    with pytest.raises(dvsweep.NoSolutionError):
        dvsweep.best_transfer.plan(**initial, **final, max_flight_time=400)
    position, _, velocity = fly(
        dvsweep.best_transfer.plan(**initial, **final, max_flight_time=3e4)
    )[0][-1]
    assert_on_orbit(MU, position, velocity, 12200 * 1.83, 0.83)
