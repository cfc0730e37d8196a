import itertools

import numpy as np
import pytest
from support import MU, along, angle_gap, assert_escapes, cli, same_bits, total_dv

import dvsweep

CANONICAL = {"body": "canonical", "periapsis_radius": 1}
ANGLES = ("inclination", "raan", "argument_of_periapsis")
CHOICES = [names for count in (1, 2, 3) for names in itertools.combinations(ANGLES, count)]
GTO = {"periapsis_altitude": 250, "apoapsis_altitude": 35786, "c3": 12}


def random_case(seed):
    random = np.random.default_rng(seed)
    names = (*ANGLES, "right_ascension")
    return dict(zip(names, random.uniform(0, [180, 360, 360, 360]), strict=True)) | {
        "eccentricity": random.uniform(0.05, 0.85) * (seed % 4 > 0),
        "vinf": np.exp(random.uniform(-2.5, 0.5)),
        "declination": random.uniform(-90, 90),
        "min_radius": min(random.uniform(0.5, 1.3), 1),
        "max_radius": random.uniform(13, 60),
        "max_flight_time": random.choice([np.inf, random.uniform(5, 200)]),
        "direction": ("escape", "capture")[seed // 4 % 2],
        "impulses": 1 + seed % 3,
    }


def scan_of(names):
    step = (1, 15, 45)[len(names) - 1]
    return {name: np.arange(0, 181 if name == "inclination" else 360, step) for name in names}


@pytest.mark.parametrize("names", CHOICES, ids="+".join)
@pytest.mark.parametrize("seed", range(8))
def test_free_angles_beat_a_scan_and_their_plan_flies(names, seed):
    case = random_case(seed + 8 * CHOICES.index(names))
    free = case | dict.fromkeys(names, "free")
    found, plan = dvsweep.escape(**CANONICAL, **free), dvsweep.escape.plan(**CANONICAL, **free)
    assert found.dv <= dvsweep.escape(**CANONICAL, **case | scan_of(names)).dv.min() * (1 + 1e-5)
    chosen = case | {name: found[name].item() for name in names}
    assert 0 <= chosen["inclination"] <= 180
    assert [plan[name] for name in names] == [found[name] for name in names]
    assert_escapes(plan, chosen, (case["min_radius"], case["max_radius"]))
    assert total_dv(plan) == pytest.approx(found.dv.item())
    assert dvsweep.escape(**CANONICAL, **chosen).dv.item() == pytest.approx(
        found.dv.item(), rel=1e-4
    )


def test_a_tangent_burn_at_periapsis_needs_no_search():
    found = dvsweep.escape(
        **GTO,
        inclination=27,
        declination=20,
        raan="free",
        argument_of_periapsis="free",
        outputs="all",
    )
    low, high = 6378.137 + 250, 6378.137 + 35786
    assert found.dv.item() == pytest.approx(
        np.sqrt(12 + 2 * MU / low) - np.sqrt(2 * MU * high / low / (low + high))
    )
    assert (found.impulses_used, found.iterations) == (1, 0)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"inclination": 50, "declination": 0, "right_ascension": 200}, {"raan": 20}),
        ({"inclination": 0, "declination": 30}, {"raan": 0}),
        ({"inclination": 40, "declination": 90}, {"raan": 0}),
        ({"inclination": 20, "declination": 30, "right_ascension": 100}, {"raan": 10}),
        ({"declination": -30, "right_ascension": 100}, {"inclination": 30, "raan": 190}),
        ({"declination": 0, "right_ascension": 100}, {"inclination": 0, "raan": 0}),
        ({"declination": -30, "right_ascension": 90}, {"inclination": 150}),
        ({"declination": 30, "right_ascension": 90}, {"argument_of_periapsis": 0}),
    ],
)
def test_of_equal_choices_a_circle_gets_the_smallest_angle(given, expected):
    found = dvsweep.escape(altitude=300, vinf=3, **given, **dict.fromkeys(expected, "free"))
    assert {name: found[name].item() for name in expected} == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("omega", range(10, 360, 70))
def test_of_mirror_images_an_ellipse_gets_the_smaller_angle(omega):
    """A polar orbit whose node is as far the other side of the target sees its mirror image."""
    inputs = GTO | {"inclination": 90, "argument_of_periapsis": omega, "declination": 25}
    found = dvsweep.escape(**inputs, raan="free")
    assert found.raan <= 180 + 1e-4 or found.raan > 360 - 1e-3
    assert dvsweep.escape(**inputs, raan=-found.raan.item()).dv.item() == pytest.approx(
        found.dv.item()
    )


@pytest.mark.parametrize("problem", [dvsweep.tangent_escape, dvsweep.multi_tangent_escape])
@pytest.mark.parametrize("seed", range(10))
def test_tangent_burns_with_a_free_periapsis(problem, seed):
    case = random_case(seed)
    case |= {"inclination": 180 * (seed % 2), "declination": 0, "allow_braking": seed % 3 > 0}
    case["min_radius"] = 1.05 if seed == 7 else case["min_radius"]
    several = ("min_radius", "max_radius", "impulses", "allow_braking")
    dropped = ("max_flight_time", *(several if problem is dvsweep.tangent_escape else ()))
    case = {name: value for name, value in case.items() if name not in dropped}
    free = case | {"argument_of_periapsis": "free"}
    found, plan = problem(**CANONICAL, **free), problem.plan(**CANONICAL, **free)
    scanned = problem(**CANONICAL, **case | scan_of(ANGLES[2:])).dv.min()
    assert scanned * (1 - 1e-2) < found.dv <= scanned * (1 + 1e-5)
    assert_escapes(plan, case | {"argument_of_periapsis": found.argument_of_periapsis.item()})
    assert total_dv(plan) == pytest.approx(found.dv.item())
    assert case["eccentricity"] > 0 or found.argument_of_periapsis == 0


def test_an_angle_is_an_output_only_if_it_is_free():
    assert not {*ANGLES} & {*dvsweep.escape(**GTO, outputs="all").variables}
    found = dvsweep.escape(**GTO, raan=" Free", outputs=["dv"], declination=[10, 20])
    assert (list(found.data_vars), found.raan.dims, found.raan.units) == (
        ["dv", "raan", "status"],
        ("declination",),
        "degree",
    )


@pytest.mark.parametrize(
    ("problem", "inputs", "message"),
    [
        (dvsweep.escape, {"raan": [0, "free"]}, "every cell or in none"),
        (dvsweep.escape, {"outputs": ["raan"]}, 'give raan="free"'),
        (dvsweep.escape, {"right_ascension": "free"}, "cannot be free"),
        (dvsweep.tangent_escape, {"raan": "free"}, "cannot be free"),
        (dvsweep.escape_guess, {"argument_of_periapsis": "free"}, "cannot be free"),
    ],
)
def test_what_cannot_be_free_says_so(problem, inputs, message):
    with pytest.raises(dvsweep.InputError, match=message):
        problem(**GTO, **inputs)


def test_a_bad_cell_has_no_angle_and_a_zero_vector_the_cheapest_direction():
    with pytest.warns(dvsweep.CellWarning):
        found = dvsweep.escape(
            **GTO | {"c3": None}, vinf_x=along([0, np.nan]), inclination=30, raan="free"
        )
    assert (found.raan[0], bool(np.isnan(found.raan[1]))) == (0, True)
    assert found.dv[0] == pytest.approx(
        dvsweep.tangent_escape(**GTO | {"c3": 0}, right_ascension=180).dv
    )


def test_a_free_angle_is_stored_reduced_and_run_again(tmp_path):
    study = """problem = "escape"
        reduce = { minimize = "dv", over = ["declination"] }
        [inputs]
        periapsis_altitude = 250
        eccentricity = 0.7
        vinf = [2, 3]
        inclination = 27
        declination = [10, 40]
        raan = 5"""
    (tmp_path / "a.toml").write_text(study)
    assert cli("run", "a.toml", "--set", "raan=free", folder=tmp_path).returncode == 0
    with dvsweep.open_result(tmp_path / "a.nc") as stored:
        whole = dvsweep.escape(
            periapsis_altitude=250,
            eccentricity=0.7,
            vinf=[2, 3],
            inclination=27,
            declination=[10, 40],
            raan="free",
            lazy=True,
        ).compute()
        best = whole.sel(declination=stored.declination)
        assert angle_gap(stored.raan, best.raan).max() == 0
        assert same_bits(stored, dvsweep.run(dvsweep.Study.from_result(stored)))


TILTED = {"periapsis_altitude": 500, "eccentricity": 0.5, "inclination": 20, "declination": 30}


@pytest.mark.filterwarnings("ignore:.*feeds raan")
@pytest.mark.parametrize(
    "text",
    ["raan,free\nname,vinf\na,3", "raan = Free\nvinf\n3", "vinf,raan\n3,free", "vinf,LAN\n3,FREE"],
)
def test_a_table_can_free_an_angle(tmp_path, text):
    (path := tmp_path / "cases.csv").write_text(text)
    found, typed = (
        dvsweep.escape(**TILTED, cases=path),
        dvsweep.escape(**TILTED, vinf=3, raan="free"),
    )
    assert (found.dv.item(), found.raan.item()) == (typed.dv.item(), typed.raan.item())
    assert same_bits(dvsweep.run(dvsweep.Study.from_result(found)), found)


@pytest.mark.parametrize(
    ("text", "inputs", "message"),
    [
        ("vinf,raan\n3,free\n3,10", {}, 'or give "free" for every cell'),
        ("vinf,LAN\n3,free\n3,free\n3,10", {}, "did you mean raan"),
        ("# raan = free\nvinf\n3", {}, "did you mean raan"),
        ("raan = free\nvinf\n3", {"raan": 10}, "another raan"),
        ("raan = 10\nvinf\n3", {"raan": "free"}, "another raan"),
    ],
)
def test_free_in_a_table_is_never_passed_over_in_silence(tmp_path, text, inputs, message):
    (path := tmp_path / "cases.csv").write_text(text)
    with pytest.warns(match=message):
        dvsweep.escape(**TILTED, **inputs, cases=path)


@pytest.mark.parametrize("method", ["closed_form", "secant", "sine_cosine"])
def test_a_burn_at_a_free_periapsis_is_at_0_and_not_360(method):
    axes = {"eccentricity": np.linspace(0.01, 0.95, 30), "vinf": np.linspace(0.1, 9, 30)}
    axes |= {"direction": ["escape", "capture"], "argument_of_periapsis": "free"}
    found = dvsweep.tangent_escape(periapsis_altitude=500, **axes, method=method)
    assert found.burn_anomaly.max() < 1e-7


def test_a_target_on_the_equator_gets_a_level_orbit_exactly():
    found = dvsweep.escape(**GTO, inclination="free", right_ascension=np.arange(5, 360, 20))
    is_level = np.sin(np.radians(found.inclination)) < 1e-3
    assert is_level.sum() > 3
    assert np.isin(found.inclination[is_level], [0, 180]).all()


def test_a_free_angle_is_kept_when_two_burns_gain_nothing():
    """Three burns gain only near the inclination that is best for one."""
    case = CANONICAL | {
        "max_radius": 40,
        "eccentricity": 0.024101997100259176,
        "vinf": 0.2865042780564976,
        "declination": 1.1969758943387063,
        "right_ascension": 112.79001706508213,
        "raan": 214.32506849307782,
        "argument_of_periapsis": 213.26018500945537,
    }
    free, fixed = (dvsweep.escape(**case, inclination=i).dv for i in ("free", 178.778))
    assert free == pytest.approx(float(fixed), rel=1e-6) and fixed < 0.43836


def test_one_burn_finds_a_narrow_optimum_of_the_periapsis():
    inputs = {"body": "canonical", "periapsis_radius": 1, "eccentricity": 0.60214, "impulses": 1}
    inputs |= {"vinf": 0.33989, "right_ascension": 320.253, "declination": -1.8624}
    inputs |= {"inclination": 106.227, "raan": 57.7587, "min_radius": 1, "max_radius": 160.5}
    scan = dvsweep.escape(**inputs, argument_of_periapsis=np.arange(360.0)).dv
    assert dvsweep.escape(**inputs, argument_of_periapsis="free").dv <= scan.min() + 1e-9
