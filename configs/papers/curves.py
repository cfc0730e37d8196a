"""Two curves from the papers that no built-in problem gives, as examples of a user's problem."""

import math

import dvsweep


@dvsweep.problem(inputs={"radius_ratio": "1"}, outputs={"intermediate_ratio": "1"})
def costliest_intermediate(radius_ratio: float) -> float:
    """Sharaf & Saad's Eq. 46: the intermediate radius at which the bi-elliptic cost peaks."""
    inverse = 1 / radius_ratio
    gap = 2 * math.sqrt(3 - 2 * inverse) - 3 * (1 + inverse)
    return (3 + inverse) / gap if gap > 0 else math.nan


@dvsweep.problem(
    inputs={"p_ratio": "1", "e0": "1", "e2": "1"}
    | dict.fromkeys(("apse_rotation", "departure_anomaly", "swept_angle"), "degree"),
    outputs={"G": "1"},
)
def eccentricity_mismatch(
    p_ratio: float,
    e0: float,
    e2: float,
    apse_rotation: float,
    departure_anomaly: float,
    swept_angle: float,
) -> float:
    """Quarta & Mengali's Eqs. 31 and 39: zero for the swept angle that reaches the final orbit."""
    omega, start = math.radians(apse_rotation), math.radians(departure_anomaly)
    sweep = math.radians(swept_angle)
    change = e0 * (math.sin(start) - math.sin(start + sweep)) - math.sin(sweep)
    leverage = math.sin(omega - start - sweep) - math.sin(omega - start)
    return (math.sin(sweep) + p_ratio * change) / leverage - e2
