"""Bodies by their elements, and tables of them as JPL's Small-Body Database exports them."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation
from support import DATA, assert_matches_legs, coast, reference, same_bits

import dvsweep

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

AU, SUN, DAY = 149597870.7, 132712440041.27942, 86400.0
DATES = {"departure": "2027-03-01", "cruise_time": "250 days"}
ANGLES = {"inclination": 131.0, "raan": 40.0, "argument_of_periapsis": 250.0}
# Made up: an asteroid, a hyperbolic comet, and a parabolic one, which has no a or ma.
EXPORT = """\
"spkid","full_name","name","H","M1","GM","epoch","epoch.mjd","e","a","q","i","om","w","ma","ad","n",\
"tp","per","per.y","class","sigma_a","A1","A2","DT"
1," 1 Pebble (2001 AA)",Pebble,15.1,,,2461000.5,61000,.25,1.6,1.2,5.5,30,100,48.6995,2,.487,\
2460900.5,739,2.02,AMO,1E-9,2E-9,3E-9,
2,"     C/2026 Z1",,,9,,2461000.5,61000,1.5,-4,2,100,200,300,-61.6,,.1232,\
2461500.5,,,HYP,,4E-9,1E-9,20
3,"     C/2026 Z2",,,9,,2461000.5,61000,1,,.5,60,10,20,,,,2461400.25,,,PAR,,,,
"""


def elements(end, **values):
    return {f"{end}_{name}": value for name, value in values.items()}


def by_hand():
    columns = {
        "periapsis_radius [au]": [1.2, 2, 0.5],
        "eccentricity": [0.25, 1.5, 1],
        "inclination": [5.5, 100, 60],
        "raan": [30, 200, 10],
        "argument_of_periapsis": [100, 300, 20],
        "periapsis_date": ["2025-08-13", "2027-04-05", "2026-12-25T18:00"],
    }
    return pd.DataFrame(elements("target", **columns))


def test_reference_legs():
    path = DATA / "small-body-legs.csv"
    assert_matches_legs(dvsweep.launch_window(cases=path, ephemeris="de440", outputs="all"))


@pytest.mark.parametrize("e", [0, 0.3, 0.97, 1 - 1e-9, 1, 1 + 1e-9, 1.05, 6])
@pytest.mark.parametrize("days", [0, -40, 700, -9000])
def test_any_conic_agrees_with_an_integrator(e, days):
    turn = Rotation.from_euler("X", 84381.448 / 3600, degrees=True)
    turn *= Rotation.from_euler("ZXZ", [40, 131, 250], degrees=True)
    q = 0.8 * AU
    start = turn.apply([[q, 0, 0], [0, np.sqrt(SUN * (1 + e) / q), 0]])
    position, velocity, _ = coast(SUN, *start, days * DAY)
    passage = np.datetime64(DATES["departure"]) - np.timedelta64(days, "D")
    body = elements("origin", periapsis_radius=q, eccentricity=e, periapsis_date=passage, **ANGLES)
    # From one of them, the prograde arc would pass through the Sun.
    plan = dvsweep.mission.plan(**body, **DATES, target="earth", prograde=(e, days) != (6, 700))
    assert np.linalg.norm(plan.position[0] - position) < 2e-9 * np.linalg.norm(position)
    assert np.linalg.norm(plan.velocity[0] - velocity) < 2e-9 * np.linalg.norm(velocity)


def test_no_orbit_or_date_defeats_the_solver():
    random, count = np.random.default_rng(0), 200_000
    near = 1 + random.choice([-1, 1], count) * 10 ** random.uniform(-16, 0, count)
    days = random.choice([-1, 1], count) * 10 ** random.uniform(-5, 5.5, count)
    columns = {
        "eccentricity": np.where(
            random.random(count) < 0.8, near, 10 ** random.uniform(0, 3, count)
        ),
        "periapsis_radius": AU * 10 ** random.uniform(-2.5, 2, count),
        "periapsis_date": np.datetime64("2027-11-06") + (days * DAY).astype("timedelta64[s]"),
    }
    table = pd.DataFrame(elements("target", **columns))
    with pytest.warns(dvsweep.CellWarning):
        found = dvsweep.launch_window(cases=table, **elements("target", **ANGLES), **DATES)
    assert set(found.status.values) == {0, 3}  # some arcs pass through the Sun


@pytest.mark.parametrize(("axis", "e"), [(1.6, 0.25), (-4, 1.5)])
def test_a_mean_anomaly_is_the_time_since_periapsis(axis, e):
    shared = elements("target", eccentricity=e, semi_major_axis=f"{axis} au", **ANGLES) | DATES
    anomaly = np.degrees(np.sqrt(SUN / abs(axis * AU) ** 3) * 500 * DAY)
    dated = dvsweep.launch_window(**shared, target_periapsis_date="MJD 61000")
    found = dvsweep.launch_window(**shared, target_mean_anomaly=anomaly, target_epoch="MJD 61500")
    assert found.c3.item() == pytest.approx(dated.c3.item(), rel=1e-11)


@pytest.mark.parametrize("problem", [dvsweep.launch_window, dvsweep.mission])
def test_an_export_is_cases_as_it_comes(folder, problem):
    (folder / "export.csv").write_text(EXPORT)
    expected, frame = problem(cases=by_hand(), **DATES), pd.read_csv("export.csv")
    frame.to_csv("again.csv")
    frame.to_excel("export.xlsx", index=False)
    frame.to_csv("german.csv", sep=";", decimal=",", index=False)
    for cases in ("export.csv", frame, "again.csv", "export.xlsx", "german.csv"):
        result = problem(cases=cases, **DATES)
        assert same_bits(result, expected)
        assert result.full_name.values.tolist() == ["1 Pebble (2001 AA)", "C/2026 Z1", "C/2026 Z2"]
    assert same_bits(dvsweep.run(dvsweep.Study.from_result(result)), expected)


@pytest.mark.parametrize("epoch", ["epoch", "epoch.mjd"])
def test_an_export_may_have_only_a_and_ma(folder, epoch):
    (folder / "export.csv").write_text(EXPORT)
    pd.read_csv("export.csv")[[epoch, "a", "e", "i", "om", "w", "ma"]].to_csv(
        "few.csv", index=False
    )
    with pytest.warns(dvsweep.CellWarning, match="1 missing_input"):
        found = dvsweep.launch_window(cases="few.csv", **DATES)
    expected = dvsweep.launch_window(cases=by_hand(), **DATES)
    np.testing.assert_allclose(found.c3[:2], expected.c3[:2], rtol=1e-4)


def test_what_is_said_outranks_an_export(folder):
    (folder / "export.csv").write_text(EXPORT)
    cases = {"file": "export.csv", "columns": {"a": "target_semi_major_axis [au]"}}
    with pytest.warns(dvsweep.CellWarning):
        result = dvsweep.launch_window(cases=cases, target_raan=7, **DATES)
    assert "target_periapsis_radius" not in result.coords and result.target_raan == 7
    table = pd.read_csv("export.csv").assign(target="mars")
    assert "target_raan" not in dvsweep.launch_window(cases=table, **DATES).coords


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"target": "mars"}, "same thing twice"),
        ({"target_semi_major_axis": "2 au"}, "same thing twice"),
        ({"target_raan": None}, "target_raan is missing"),
        ({"target_periapsis_date": None}, "position on its orbit is missing"),
        ({"target_periapsis_radius": 1.2}, "1.5 au"),
        (
            {"target_periapsis_radius": None, "target_semi_major_axis": -AU},
            "do not describe any conic",
        ),
    ],
)
def test_elements_that_do_not_go_together(changes, message):
    row = reference("small-body-legs").iloc[0].filter(like="target_").to_dict()
    with pytest.raises(dvsweep.InputError, match=message):
        dvsweep.launch_window(**row | changes, **DATES)
