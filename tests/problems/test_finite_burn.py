"""Finite burns, against reference values and SciPy's integrator."""

import itertools

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import reference

import dvsweep

G0, MU, LOW = 9.80665e-3, 398600.4418, 6378.137 + 250
CRAFT = {"isp": 310, "initial_mass": 300}
RAISE = {"periapsis_altitude": 250, "initial_apoapsis_altitude": 250, "final_c3": -2} | CRAFT
OUTPUTS = {"dv": 1e-4, "gravity_loss": 1e-4, "burn_time": 0.3, "final_mass": 2}
MARS = {"target": "mars", "departure": "2028-11-22", "arrival": "2029-09-14"}
MARS |= {"final_periapsis_altitude": 300, "final_apoapsis_altitude": 33_000}


def test_reference_burns_are_held_to_a_tenth_of_a_metre_a_second():
    table = reference("finite-burns")
    found = dvsweep.finite_burn(cases=table.drop(columns=[*OUTPUTS]))
    for name, tolerance in OUTPUTS.items():
        np.testing.assert_allclose(found[name], table[name], rtol=0, atol=tolerance)


def flown(plan, thrust, is_fixed):
    """The final state, by integrating forwards from the first ignition."""
    state, mu = np.r_[plan.position[0], plan.velocity[0], plan.mass_before[0]], plan.mu.item()

    def rates(_, y, force, aim):
        r, v = y[:3], y[3:6]
        aim = aim if is_fixed else np.sign(aim @ plan_middle) * v
        push = force / y[6] * aim / np.linalg.norm(aim)
        return np.r_[v, push - mu * r / np.linalg.norm(r) ** 3, -force / (G0 * plan.isp.item())]

    now = 0.0
    for n, (time, duration) in enumerate(zip(plan.time.values, plan.duration.values, strict=True)):
        aim, plan_middle = plan.delta_v.values[n], plan.powered_velocity.values[n, 100]
        for span, force in ((time - now, 0), (duration, thrust / 1000)):
            options = {"args": (force, aim), "method": "DOP853", "rtol": 1e-11, "atol": 1e-11}
            state = solve_ivp(rates, (0, span), state, **options).y[:, -1] if span else state
        now = time + duration
    return state, now


def c3_of(mu, position, velocity):
    return velocity @ velocity - 2 * mu / np.linalg.norm(position)


@pytest.mark.parametrize("seed", range(12))
def test_random_plans_fly(seed):
    random = np.random.default_rng(seed)
    energies = [-MU / LOW * random.uniform(0.5, 1), random.uniform(-12, 1)][:: (-1) ** seed]
    inputs = {"periapsis_radius": LOW, "initial_c3": energies[0], "final_c3": energies[1]} | CRAFT
    inputs |= {"thrust": random.uniform(400, 3000), "passes": int(random.integers(1, 4))}
    inputs["steering"] = "fixed" if seed % 4 > 1 else "tangential"
    plan, found = dvsweep.finite_burn.plan(**inputs), dvsweep.finite_burn(**inputs, outputs="all")
    state, time = flown(plan, inputs["thrust"], inputs["steering"] == "fixed")
    start = c3_of(MU, plan.position.values[0], plan.velocity.values[0])
    assert (start, c3_of(MU, state[:3], state[3:6])) == pytest.approx(energies, abs=3e-3)
    assert (state[6], time) == pytest.approx(
        (found.final_mass.item(), found.flight_time.item()), rel=1e-5
    )
    assert plan.duration.max() == pytest.approx(found.longest_burn.item(), rel=1e-5)


def test_great_thrust_loses_nothing_and_equal_orbits_cost_nothing():
    found = dvsweep.finite_burn(**RAISE | {"final_c3": [-2, -MU / LOW]}, thrust=1e9)
    ideal = np.sqrt(2 * MU / LOW - 2) - np.sqrt(MU / LOW)
    np.testing.assert_allclose(found.dv, [ideal, 0], atol=1e-9)


def test_a_weak_thrust_is_infeasible_until_passes_are_added():
    with pytest.warns(dvsweep.CellWarning, match="add passes"):
        found = dvsweep.finite_burn(**RAISE, thrust=22, passes=[1, 2, 30])
    assert found.status.values.tolist() == [5, 5, 0]
    with pytest.raises(dvsweep.NoSolutionError, match="add passes"):
        dvsweep.finite_burn.plan(**RAISE, thrust=22)
    with pytest.raises(dvsweep.NoSolutionError, match="fewer passes"):
        dvsweep.finite_burn.plan(**RAISE | {"final_c3": 80}, thrust=5000, passes=3)


@pytest.mark.parametrize("steering", ["tangential", "fixed"])
def test_the_loss_falls_as_thrust_rises_with_no_gaps(steering):
    with pytest.warns(dvsweep.CellWarning):
        found = dvsweep.finite_burn(**RAISE, thrust=np.geomspace(50, 5e4, 3000), steering=steering)
    solved = found.where(found.status == 0, drop=True)
    assert (found.status[-solved.sizes["thrust"] :] == 0).all() and 6 not in found.status
    assert (solved.gravity_loss.diff("thrust") < 0).all()


def test_a_final_mass_gives_the_same_burn_as_the_initial_mass_that_it_needs():
    inputs = RAISE | {"thrust": 450, "dv_margin": 0.04, "extra_dv": 0.1, "passes": 2}
    first = dvsweep.finite_burn(**inputs)
    back = dvsweep.finite_burn(**inputs | {"initial_mass": None, "final_mass": first.final_mass})
    assert (back.dv.item(), back.initial_mass.item()) == pytest.approx(
        (first.dv.item(), 300), rel=1e-6
    )


def test_a_missions_loss_is_the_sum_of_its_two_finite_burns():
    engine = {"isp": 320, "thrust": 900}
    inputs = MARS | engine | {"initial_altitude": 250, "passes": 3}
    found = dvsweep.mission(**inputs, initial_mass=800, outputs="all")
    leaving = dvsweep.finite_burn(
        **RAISE | engine | {"final_c3": found.c3.item(), "initial_mass": 800}, passes=3
    )
    arriving = dvsweep.finite_burn(
        body="mars",
        periapsis_altitude=300,
        initial_vinf=found.arrival_vinf.item(),
        final_apoapsis_altitude=33_000,
        initial_mass=leaving.final_mass.item(),
        **engine,
    )
    losses = [leaving.gravity_loss.item(), arriving.gravity_loss.item()]
    assert (found.gravity_loss.item(), found.final_mass.item()) == pytest.approx(
        (sum(losses), arriving.final_mass.item())
    )
    plan = dvsweep.mission.plan(**inputs, initial_mass=800)
    np.testing.assert_allclose(plan.gravity_loss, losses, rtol=1e-6)
    back = dvsweep.mission(**inputs, final_mass=found.final_mass.item())
    assert back.initial_mass.item() == pytest.approx(800)


def test_a_mission_with_too_little_thrust_says_so():
    inputs = MARS | {"launcher": "atlas-v-401", "isp": 320}
    with pytest.warns(dvsweep.CellWarning, match="thrust = 1 N"):
        found = dvsweep.mission(**inputs, thrust=[1, 2000], outputs=["dv"])
    assert found.status.values.tolist() == [5, 0]
    with pytest.raises(dvsweep.InputError, match="thrust is not"):
        dvsweep.mission(**inputs, passes=2)


def test_the_plan_is_drawn_and_exported(folder):
    from ccsds_ndm.ndm_io import NdmIo
    from oem import OrbitEphemerisMessage

    plan = dvsweep.finite_burn.plan(**RAISE, thrust=450, passes=4)
    labels = [line.get_gid() or "" for line in dvsweep.plot(plan).axes[0].lines]
    assert sum(label.startswith("under thrust") for label in labels) == 4
    (opm,), (oem,) = (dvsweep.export(plan, f"a.{kind}", "2030-01-01") for kind in ("opm", "oem"))
    burns = NdmIo().from_path(opm).body.segment.data.maneuver_parameters
    np.testing.assert_allclose([burn.man_duration.value for burn in burns], plan.duration)
    assert {burn.man_ref_frame for burn in burns} == {"TNW"}
    segments = [list(segment.states) for segment in OrbitEphemerisMessage.open(oem).segments]
    assert len(segments) == 9
    for before, after in itertools.pairwise(segments):
        np.testing.assert_allclose(before[-1].position, after[0].position, atol=3)
