import erfa
import numpy as np
import pandas as pd
import pytest
from support import along, coast, direction

import dvsweep
from dvsweep.astro.bodies import AU, SUN_MU

pytestmark = pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")


def solve(r1, r2, time, **options):
    ends = {
        f"r{n}_{axis}": along(r[:, i])
        for n, r in ((1, r1), (2, r2))
        for i, axis in enumerate("xyz")
    }
    result = dvsweep.lambert(body="canonical", flight_time=along(time), **ends, **options)
    v1, v2 = (np.stack([result[f"v{n}_{axis}"] for axis in "xyz"], -1) for n in (1, 2))
    return v1, v2, result.status.values


def assert_arrives(r1, r2, time, v1, v2):
    position, velocity, _ = coast(1, r1, v1, time)
    np.testing.assert_allclose(position, r2, atol=2e-8 * max(1, time))
    np.testing.assert_allclose(velocity, v2, atol=2e-7 * max(1, time))


@pytest.mark.parametrize("prograde", [True, False])
@pytest.mark.parametrize(
    ("revolutions", "branch"), [(0, "left"), (1, "left"), (1, "right"), (3, "right")]
)
def test_solutions_arrive(prograde, revolutions, branch):
    random = np.random.default_rng(revolutions)
    r1, r2 = random.normal(size=(2, 25, 3))
    time = np.exp(random.uniform(-1, 3, 25)) + 12 * revolutions
    v1, v2, status = solve(r1, r2, time, prograde=prograde, revolutions=revolutions, branch=branch)
    assert set(status) <= ({0, 5} if revolutions else {0})
    h = np.cross(r1, v1)
    gentle = np.flatnonzero((status == 0) & (np.linalg.norm(h, axis=1) > 0.2))
    assert len(gentle) > 10
    for i in gentle:
        assert_arrives(r1[i], r2[i], time[i], v1[i], v2[i])
        assert (h[i, 2] > 0) == prograde
        energy = 2 / np.linalg.norm(r1[i]) - v1[i] @ v1[i]
        assert int(time[i] * max(energy, 0) ** 1.5 / (2 * np.pi)) == revolutions


def test_keplers_equation_holds_over_every_regime():
    random, n = np.random.default_rng(5), 100_000
    angle = np.concatenate(
        [random.uniform(0, 2 * np.pi, n // 2), 10 ** random.uniform(-6, 0, n // 2)]
    )
    radius = np.exp(random.uniform(-2, 2, n) * random.choice([1, 1e-3], n))
    r2 = radius[:, None] * np.stack([np.cos(angle), np.sin(angle), 0 * angle], -1)
    r1, time = np.tile([1.0, 0, 0], (n, 1)), 10 ** random.uniform(-2, 2.5, n)
    v1, v2, status = solve(r1, r2, time)
    assert not status.any()
    alpha = 2 - (v1 * v1).sum(1)
    root, means = np.sqrt(np.abs(alpha)), []
    for r, v in ((r1, v1), (r2, v2)):
        sine, cosine = (r * v).sum(1) * root, 1 - np.linalg.norm(r, axis=1) * alpha
        with np.errstate(all="ignore"):
            means.append(
                np.where(
                    alpha > 0, np.arctan2(sine, cosine) - sine, sine - np.arctanh(sine / cosine)
                )
            )
    elapsed = (
        np.where(alpha > 0, (means[1] - means[0]) % (2 * np.pi), means[1] - means[0]) / root**3
    )
    well_posed = (np.abs(alpha) > 1e-2) & (alpha > -50)  # for this check, not for the solver
    np.testing.assert_allclose(elapsed[well_posed], time[well_posed], rtol=1e-9)


@pytest.mark.parametrize("angle", [0, 1e-9, 1e-3, 180 - 1e-9, 180, 180 + 1e-9, 90])
@pytest.mark.parametrize("time", [0.4, 4 * np.sqrt(2) / 3, 9])  # the second is a parabola at 90
def test_special_angles(angle, time):
    r1, r2 = np.array([[1.0, 0, 0]]), np.round(2 * direction(angle, 0), 15)[None]
    v1, v2, status = solve(r1, r2, [time])
    assert status[0] == 0
    assert v1[0, 2] == 0 <= v1[0, 1]
    assert_arrives(r1[0], r2[0], time, v1[0], v2[0])


def test_at_180_degrees_the_plane_is_the_nearest_to_xy():
    r1 = direction(40, 25)[None]
    normal = np.cross(r1, solve(r1, -2 * r1, [5.0])[0])[0]
    np.testing.assert_allclose(normal / np.linalg.norm(normal), direction(220, 65), atol=1e-12)


def test_left_has_the_shorter_period():
    ends = np.array([[1.0, 0, 0]]), np.array([[0, 1.5, 0.2]])
    left, right = (solve(*ends, [20.0], revolutions=1, branch=b)[0] for b in ("left", "right"))
    assert np.linalg.norm(left) < np.linalg.norm(right)


def test_what_has_no_solution_says_so():
    result = dvsweep.lambert(
        mu=along([1, 1, 1, 0, -1, 1, 1]),
        r1_x=1,
        r2_x=along([0, 0, 0, 0, 0, 1, 0]),
        r2_y=along([1, 1, 1, 1, 1, 0, 1]),
        flight_time=along([1, 0, -1, 1, 1, 1, 1]),
        revolutions=along([0, 0, 0, 0, 0, 0, 2]),
    )
    assert result.status.values.tolist() == [0, 2, 2, 2, 2, 2, 5]


@pytest.mark.parametrize(("planet", "number"), [("mercury", 1), ("mars", 4), ("neptune", 8)])
def test_launch_windows_fly_from_planet_to_planet_between_midnights(planet, number):
    days = 123.456 * number
    window = dvsweep.launch_window(
        target=planet, departure="2030-03-04T07:12", cruise_time=f"{days} days", outputs="all"
    )
    date = erfa.cal2jd(2030, 3, 4)
    earth, goal = (
        erfa.epv00(date[0], date[1] + 0.3)[0],
        erfa.plan94(date[0], date[1] + 0.3 + days, number),
    )
    excess = np.sqrt(float(window.c3)) * direction(
        float(window.right_ascension), float(window.declination)
    )
    position, velocity, _ = coast(
        SUN_MU, earth["p"] * AU, earth["v"] * AU / 86400 + excess, days * 86400
    )
    assert np.linalg.norm(position - goal["p"] * AU) < 1
    aim = direction(float(window.arrival_right_ascension), float(window.arrival_declination))
    incoming = velocity - goal["v"] * AU / 86400
    np.testing.assert_allclose(incoming, float(window.arrival_vinf) * aim, atol=1e-6)


def test_dates_are_taken_in_every_form_and_stay_dates():
    spans = {"start": "2026-11-01", "stop": "2026-11-05", "step": "2 days"}
    forms = [
        spans,
        ["2026-11-01", "3 Nov 2026", "2026-11-05T00:00 TDB"],
        pd.date_range("2026-11-01", periods=3, freq="2D"),
    ]
    results = [
        dvsweep.launch_window(target="Mars", departure=form, arrival="2027-09-01") for form in forms
    ]
    for result in results:
        assert result.departure.values[1] == np.datetime64("2026-11-03")
        np.testing.assert_array_equal(result.c3, results[0].c3)
    timed = dvsweep.launch_window(
        target="mars", departure="2026-11-01", cruise_time=np.timedelta64(304, "D")
    )
    assert timed.c3 == results[0].c3[0]


def test_bad_dates():
    result = dvsweep.launch_window(
        target="mars",
        departure=["1899-01-01", "2026-11-01", "2028-01-01", ""],
        arrival="2027-09-01",
    )
    assert result.status.values.tolist() == [2, 0, 2, 1]
    with pytest.raises(dvsweep.InputError, match="1900 to 2100"):
        dvsweep.launch_window(target="mars", departure="2150-01-01", cruise_time="200 days")
    with pytest.raises(dvsweep.InputError, match="year first"):
        dvsweep.launch_window(target="mars", departure="01/02/2030", cruise_time="200 days")


def test_the_first_and_last_years_are_covered_whole():
    days = ["1899-12-31T23:59", "1900-01-01", "2100-06-01", "2100-12-31T23:59", "2101-01-01"]
    result = dvsweep.launch_window(target="mars", departure=days, cruise_time="200 days")
    assert result.status.values.tolist() == [2, 0, 0, 0, 2]
