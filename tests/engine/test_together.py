"""Each of the costlier problems, with the engine's features used together."""

import dataclasses
import os

import numpy as np
import pandas as pd
import pytest
import tomli_w
from killing import kill, listed, start
from support import cli, same_bits

import dvsweep

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DAY = 86400.0
LAUNCHED = {"launcher": "falcon-heavy-expendable", "isp": 320}
FUELLED = {"initial_mass": 1000, "isp": 320}
ORBIT = {"final_periapsis_altitude": 400, "final_period": "2 days"}
POLAR = {"final_altitude": 100, "final_inclination": 90}
LOW = {"initial_altitude": 700, "initial_inclination": 98, "initial_raan": 0}
# Each has its constants, a continuous axis, and a second axis.
PROBLEMS = {
    "tour": (
        {"target": "mars", "via": "venus", **ORBIT, **LAUNCHED},
        ("cruise_time", np.linspace(330, 440, 12) * DAY),
        ("departure", ["2028-03-01", "2028-03-20"]),
    ),
    "round_trip": (
        {"target": "mars", **ORBIT, **LAUNCHED},
        ("total_time", np.linspace(900, 1120, 12) * DAY),
        ("departure", ["2028-11-10", "2028-11-30"]),
    ),
    "lunar_transfer": (
        {**POLAR, **LAUNCHED},
        ("cruise_time", np.linspace(3, 5.75, 12) * DAY),
        ("departure", ["2028-03-05", "2028-03-12"]),
    ),
    "lunar_return": (
        {"initial_altitude": 100, "initial_inclination": 90, **FUELLED},
        ("cruise_time", np.linspace(3, 5.75, 12) * DAY),
        ("departure", ["2028-03-05", "2028-03-12"]),
    ),
    "rendezvous": (
        {**LOW, "final_altitude": 780, "final_raan": 15, **FUELLED},
        ("final_inclination", np.linspace(97, 102.5, 12)),
        ("flight_time", [60 * DAY, 90 * DAY]),
    ),
    "finite_burn": (
        {"periapsis_altitude": 300, "initial_apoapsis_altitude": 300, "final_c3": 0, **FUELLED},
        ("thrust", np.linspace(1000, 3200, 12)),
        ("passes", [1, 2]),
    ),
    "mission": (
        {"target": "mars", "initial_altitude": 200, "gravity": "n-body", **ORBIT, **FUELLED},
        ("cruise_time", np.linspace(270, 325, 12) * DAY),
        ("departure", ["2028-11-10", "2028-11-30"]),
    ),
}


@dataclasses.dataclass
class Sweep:
    name: str
    constants: dict
    axis: str
    axes: dict

    def solve(self, **more):
        return getattr(dvsweep, self.name)(**self.constants, **self.axes | more)


@pytest.fixture(scope="module", params=PROBLEMS)
def sweep(request):
    """With `plain`, its result with no option, and `bounds` that half of the cells break."""
    constants, (axis, values), (other, others) = PROBLEMS[request.param]
    made = Sweep(request.param, constants, axis, {other: others, axis: values.tolist()})
    made.plain = made.solve()
    made.bounds = {"final_mass": {"max": float(made.plain.final_mass.median())}}
    assert (made.plain.status == 0).sum() >= 20
    return made


def test_masses_bounds_and_refining(sweep):
    plain, most = sweep.plain.final_mass, sweep.bounds["final_mass"]["max"]
    bounded = sweep.solve(subject_to=sweep.bounds)
    np.testing.assert_array_equal(bounded.final_mass, plain.where(plain <= most))
    goal = {"maximize": "final_mass", "over": [sweep.axis], "refine": True}
    best = sweep.solve(**goal, subject_to=sweep.bounds).dropna(next(iter(sweep.axes)), how="any")
    assert (best.final_mass >= bounded.final_mass.max(sweep.axis)).all()
    assert best.final_mass.size and (best.final_mass <= most).all()
    again = sweep.solve(**{name: best[name][0] for name in sweep.axes})
    assert again.final_mass == best.final_mass[0]


def test_reuse_and_a_table_of_cases(sweep, folder, caplog):
    old = sweep.solve(**{sweep.axis: sweep.axes[sweep.axis][::2]})
    with caplog.at_level("INFO", "dvsweep"):
        assert same_bits(sweep.plain, sweep.solve(reuse=old))
    assert "12 of 24" in caplog.text
    rows = pd.MultiIndex.from_product(sweep.axes.values(), names=sweep.axes).to_frame()
    rows[::-1].to_csv("rows.csv", index=False)
    table = getattr(dvsweep, sweep.name)(**sweep.constants, cases="rows.csv")
    expected = sweep.plain.final_mass.transpose(*sweep.axes).values.ravel()
    np.testing.assert_array_equal(table.final_mass[::-1], expected)


def test_a_cluster(sweep, client, chunk_cells):
    chunk_cells(6)
    assert same_bits(sweep.plain, sweep.solve(scheduler=client))


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_a_kill_and_a_resume_under_bounds(sweep, folder, chunk_cells):
    chunk_cells(1)
    study = {"problem": sweep.name, "inputs": sweep.constants | sweep.axes}
    (folder / "s.toml").write_text(tomli_w.dumps(study | {"subject_to": sweep.bounds}))
    kill(start(output := folder / "out.nc"))
    assert 0 < listed(output) < 24 and not output.exists()
    assert cli("run", "s.toml", "-o", output).returncode == 0
    with dvsweep.open_result(output) as resumed:
        assert same_bits(sweep.solve(subject_to=sweep.bounds), resumed)
