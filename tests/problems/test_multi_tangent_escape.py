import numpy as np
import pytest
from support import CHEAPER, along, assert_escapes, excess_velocity, fly, reference, total_dv

import dvsweep

CANONICAL = {"body": "canonical", "periapsis_radius": 1}


def test_zhangs_example_gains_from_more_burns():
    inputs = {"mu": 398600, "body_radius": 6378.13, "periapsis_altitude": 1000, "eccentricity": 0.5}
    result = dvsweep.multi_tangent_escape(
        **inputs, vinf=3, right_ascension=90, max_radius=9e5, impulses=[1, 2, 3, 4]
    )
    np.testing.assert_allclose(result.dv, [2.525643, 2.521581, 2.520879, 2.520637], atol=6e-7)
    np.testing.assert_allclose(result.saving, result.dv[0] - result.dv, atol=1e-14)
    for impulses in (2, 3, 4):
        target = {"vinf": 3, "right_ascension": 90, "max_radius": 9e5, "impulses": impulses}
        states, _ = fly(dvsweep.multi_tangent_escape.plan(**inputs, **target))
        np.testing.assert_allclose(excess_velocity(398600, *states[-1][::2]), [0, 3, 0], atol=1e-9)


@pytest.mark.parametrize("braking", [False, True])
@pytest.mark.parametrize("impulses", [2, 3, 4])
def test_reference_cases(impulses, braking):
    table = reference("multi-tangent")
    inputs = {name: along(table[name]) for name in table.columns[:5]}
    result = dvsweep.multi_tangent_escape(
        **CANONICAL, **inputs, impulses=impulses, allow_braking=braking
    )
    above = result.dv.values / table[f"dv_{impulses}" + "_braking" * braking] - 1
    assert (above < 1e-3).mean() >= 0.95
    assert above.max() < 0.02
    for n in np.flatnonzero(above < -CHEAPER):
        case = {name: values[n].item() for name, values in inputs.items()}
        plan = dvsweep.multi_tangent_escape.plan(
            **CANONICAL, **case, impulses=impulses, allow_braking=braking
        )
        assert_escapes(plan, case, (case["min_radius"], case["max_radius"]))
        assert total_dv(plan) == pytest.approx(result.dv.values[n], abs=1e-11)
        assert np.abs(np.cross(plan.velocity, plan.delta_v)).max() < 1e-10
        assert braking or ((plan.velocity * plan.delta_v).sum("axis") > 0).all()


@pytest.mark.parametrize("seed", range(24))
def test_plans_fly_along_the_velocity(seed):
    random, braking = np.random.default_rng(seed), seed % 4 > 1
    inputs = {
        "eccentricity": random.uniform(0, 0.85) * (seed % 8 > 0),
        "vinf": random.uniform(0, 1.2),
        "right_ascension": random.uniform(0, 360),
        "argument_of_periapsis": random.uniform(0, 360),
        "direction": ("escape", "capture")[seed % 2],
        "min_radius": random.choice([0.7, 1]),
        "max_radius": random.uniform(15, 70),
        "impulses": 2 + seed % 3,
        "allow_braking": braking,
    }
    plan = dvsweep.multi_tangent_escape.plan(**CANONICAL, **inputs)
    result = dvsweep.multi_tangent_escape(**CANONICAL, **inputs, outputs="all")
    assert_escapes(plan, inputs, (inputs["min_radius"], inputs["max_radius"]))
    assert (total_dv(plan), len(plan.burn)) == (
        pytest.approx(float(result.dv)),
        result.impulses_used,
    )
    assert np.abs(np.cross(plan.velocity, plan.delta_v)).max() < 1e-10
    assert braking or ((plan.velocity * plan.delta_v).sum("axis") * (-1) ** seed > 0).all()


def test_a_min_radius_above_the_parking_orbit_is_infeasible():
    inputs = {"body": "canonical", "radius": 1, "vinf": 1, "min_radius": 2, "max_radius": 9}
    with pytest.warns(dvsweep.CellWarning):
        assert dvsweep.multi_tangent_escape(**inputs).status == 5
