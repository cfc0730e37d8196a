"""The cost of a rendezvous, averaged over each revolution, as models for the optimiser.

A transfer takes no time here, and its burns are made wherever on the orbit they cost least. These
functions run on traced numbers.
"""

import math
from typing import Any, NamedTuple

from ...compiler.tracing import Number, where
from ...optimizer.autodiff import held, maximum, minimum, sincos, sqrt, square
from ...optimizer.model_table import ModelDefinition, ModelTable
from ..linear_transfer import faster_burn_tilt
from ..motion import SecularRates, secular_rates
from ..scenario import DriftChoice

# The variants: one transfer; two with a drift orbit between, first with every orbit taken as a
# circle and then as it is; and two that also meet the target.
DIRECT, CIRCULAR, DRIFT, PHASED = range(4)
# The slots of a point, which `drift_of` turns into a drift orbit. DIRECT has only TIME. The last
# two are not variables: the difference of the nodes with its whole turns, and the phase to gain.
SPEED, INCLINATION, NODE, ECCENTRICITY, APSE, START, END, NODE_GAP, PHASE = range(9)
TIME = 0
SMOOTHING = 2e-3  # of the unit of cost: it rounds the corner where a transfer vanishes

traced_rates: Any = secular_rates.py_func  # type: ignore[attr-defined]
traced_tilt: Any = faster_burn_tilt.py_func  # type: ignore[attr-defined]


class AveragedCase(NamedTuple):
    """The parameters of the models. Each orbit's five numbers are those of `AveragedOrbit`."""

    initial_speed: float
    initial_e: float
    initial_apse: float
    initial_half_sine: float
    initial_half_cosine: float
    final_speed: float
    final_e: float
    final_apse: float
    final_half_sine: float
    final_half_cosine: float
    j2: float
    unit: float  # of cost: about the answer
    inclination: float  # the mean of the two
    node_step: float  # how far one unit of NODE turns the node
    time_step: float  # one unit of TIME
    earliest: float  # for the middle of a transfer
    latest: float
    shortest: float  # the least time between the middles of two transfers
    min_radius: float
    max_radius: float


class AveragedOrbit(NamedTuple):
    """An orbit without its node or the craft's place."""

    speed: Number  # 1/√p
    e: Number
    apse: Number  # the argument of periapsis
    half_sine: Number  # of the inclination
    half_cosine: Number

    def rates(self, j2: Number) -> SecularRates:
        cosine = square(self.half_cosine) - square(self.half_sine)
        return traced_rates(j2, self.speed, sqrt(1 - square(self.e)), cosine)

    def after(self, j2: Number, time: Number) -> "AveragedOrbit":
        return self._replace(apse=self.apse + self.rates(j2).apse * time)


def linear_cost(size: Number, shape: Number, tilt: Number, along: Number, across: Number) -> Number:
    """Return (Δv/speed)² between nearby near-circular orbits (Edelbaum 1967, Marec 1968).

    `size`, `shape` and `tilt` are the squares of δa/a, of δe and of δi. `along` and `across` are
    the dot and the cross product of the vectors δe and δi.
    """
    across, root = abs(across), math.sqrt(3)
    general = tilt + shape - 0.5 * size + sqrt(square(tilt - shape + size) + 4 * square(across))
    singular = 0.25 * (shape + 3 * tilt + 2 * root * across)
    nodal = tilt + 0.25 * shape + 0.75 * square(across) / (tilt + 1e-30)
    return where(
        tilt > root * across,
        where(size * tilt < square(along), nodal, 0.5 * general),
        where(size < shape + 2 / root * across - tilt, singular, 0.5 * general),
    )


def hohmann_cost(first: Number, second: Number, tilt: Number, lopsided: Number) -> Number:
    """Return the Δv between two circles with these speeds, where `tilt` is (2 sin(angle/2))².

    `lopsided` is the eccentricity along the line of nodes, which makes one node slower.
    """
    fast, slow = maximum(first, second), minimum(first, second)
    ratio = 1 / sqrt(0.5 * (square(fast) + square(slow)))
    speeds = square(fast) * ratio, square(slow) * ratio  # at the ends of the transfer
    changes = speeds[0] - fast, slow - speeds[1]
    weights = speeds[0] * fast * square(1 + lopsided), speeds[1] * slow * square(1 - lopsided)
    chord, half_cosine = sqrt(tilt), sqrt(abs(1 - 0.25 * tilt))
    top, bottom = traced_tilt(changes, weights, chord, half_cosine)
    angle = top / sqrt(bottom)
    chords = angle, chord * (1 - 0.125 * square(angle)) - angle * half_cosine
    return sum(sqrt(square(c) + w * square(g)) for c, w, g in zip(changes, weights, chords))


def transfer_cost(
    old: AveragedOrbit, new: AveragedOrbit, node_gap: Number, weights: tuple[float, ...]
) -> Number:
    """Return the square of a transfer's Δv: Hohmann's, plus what the eccentricities add.

    `weights` say how much each orbit's eccentricity counts in making one node slower. If there are
    none, the eccentricities are left out.
    """
    sine, cosine = sincos(0.5 * node_gap)
    cosines, sines = old.half_cosine * new.half_cosine, old.half_sine * new.half_sine
    rise, fall = new.half_sine * old.half_cosine, new.half_cosine * old.half_sine
    # The quaternion between the planes. Vectors are compared in the axes that lie halfway.
    tilt_x, tilt_y = 2 * (rise - fall) * cosine, 2 * (rise + fall) * sine
    c, s = (cosines + sines) * cosine, (cosines - sines) * sine + 1e-12
    tilt, length = square(tilt_x) + square(tilt_y), sqrt(square(c) + square(s))
    if not weights:
        return square(hohmann_cost(old.speed, new.speed, tilt, 0.0))
    w = 0.5 * (square(old.speed) + square(new.speed))
    along, across, vectors = [], [], []
    for orbit, side in ((old, -s / length), (new, s / length)):
        y, x = (orbit.e * square(orbit.speed) / w * part for part in sincos(orbit.apse))
        vectors.append(own := (x * (c / length) - y * side, x * side + y * (c / length)))
        along.append(own[0] * tilt_x + own[1] * tilt_y)
        across.append(own[1] * tilt_x - own[0] * tilt_y)
    size = square((square(new.speed) - square(old.speed)) / w)
    shape = sum(square(b - a) for a, b in zip(*vectors))
    linear = linear_cost(size, shape, tilt, along[1] - along[0], across[1] - across[0])
    lopsided = abs(weights[0] * along[0] + weights[1] * along[1]) / sqrt(tilt + 1e-12)
    circular = hohmann_cost(old.speed, new.speed, tilt, lopsided)
    return abs(square(circular) + w * (linear - tilt - 0.25 * size))


def read_case(parameters: list[Number]) -> tuple[AveragedCase, AveragedOrbit, AveragedOrbit]:
    case = AveragedCase(*parameters[: len(AveragedCase._fields)])
    return case, AveragedOrbit(*case[:5]), AveragedOrbit(*case[5:10])


def direct_cost(point: list[Number], parameters: list[Number]) -> tuple[Number, list[Number]]:
    """Return the scaled Δv of one transfer, and the margins on its time."""
    case, initial, final = read_case(parameters)
    time = point[TIME] * case.time_step
    gap = held(point[NODE_GAP]) + (final.rates(case.j2).node - initial.rates(case.j2).node) * time
    cost = transfer_cost(initial.after(case.j2, time), final.after(case.j2, time), gap, (0.5, 0.5))
    margins = [(time - case.earliest) / case.time_step, (case.latest - time) / case.time_step]
    return sqrt(cost) / case.unit, margins


def speed_for_phase(
    point: list[Number], parameters: list[Number], orbit: AveragedOrbit, start: Number, end: Number
) -> Number:
    """Return the drift orbit's speed that gains the point's PHASE, by Newton's method."""
    case, initial, final = read_case(parameters)
    cosine = square(final.half_cosine) - square(final.half_sine)

    def phase_rate(own: AveragedOrbit) -> Number:
        rates = own.rates(case.j2)
        return rates.anomaly + rates.apse + cosine * rates.node

    left = held(point[PHASE]) - (phase_rate(initial) - phase_rate(final)) * start
    wanted = maximum(phase_rate(final) + left / (end - start), 1e-4)
    for _ in range(3):
        ratio = wanted / phase_rate(orbit)  # the next line is Halley's step for a cube root
        orbit = orbit._replace(speed=orbit.speed * (2 * ratio + 1) / (ratio + 2))
    return orbit.speed


def drift_of(variant: int, point: list[Number], parameters: list[Number]) -> tuple[Any, ...]:
    """Return the choice that a point stands for, its orbit, and the node gap left at the end."""
    case, initial, final = read_case(parameters)
    shares = [square(sincos(point[slot])[0]) for slot in (START, END, ECCENTRICITY)]
    start = case.earliest + (case.latest - case.earliest - case.shortest) * shares[0]
    end = case.latest - (case.latest - start - case.shortest) * shares[1]
    inclination = case.inclination + case.unit * point[INCLINATION]
    offset = held(point[SPEED]) if variant == PHASED else point[SPEED]
    speed = 0.5 * (initial.speed + final.speed) + case.unit * offset
    e, apse = maximum(initial.e, final.e) * shares[2], initial.after(case.j2, start).apse
    e = case.unit * 1e-30 if variant == CIRCULAR else e
    orbit = AveragedOrbit(speed, e, apse, *sincos(0.5 * inclination))
    if variant == PHASED:
        orbit = orbit._replace(speed=speed_for_phase(point, parameters, orbit, start, end))
    nodes = [each.rates(case.j2).node for each in (initial, orbit, final)]
    gap = held(point[NODE_GAP]) + nodes[2] * end - nodes[0] * start - nodes[1] * (end - start)
    jump = 0.5 * gap + case.node_step * point[NODE]
    cosine = square(orbit.half_cosine) - square(orbit.half_sine)
    orbit = orbit._replace(apse=apse + point[APSE] - cosine * jump)
    return DriftChoice(*orbit[:3], inclination, jump, start, end), orbit, gap - jump


def drift_cost(
    variant: int, point: list[Number], parameters: list[Number]
) -> tuple[Number, list[Number]]:
    """Return the scaled Δv of two transfers, and the margins on the drift orbit's altitude."""
    (case, initial, final), (choice, orbit, gap) = (
        read_case(parameters),
        drift_of(variant, point, parameters),
    )
    later = orbit.after(case.j2, choice.end - choice.start)
    weights = () if variant == CIRCULAR else (0.5, 0.0)
    squares = (
        transfer_cost(initial.after(case.j2, choice.start), orbit, choice.node_jump, weights),
        transfer_cost(later, final.after(case.j2, choice.end), gap, weights[::-1]),
    )
    cost = sum(sqrt(each / square(case.unit) + SMOOTHING**2) for each in squares)
    w, scale = square(orbit.speed), 0.5 / (orbit.speed * case.unit)
    margins = 1 / case.min_radius - w * (1 + orbit.e), w * (1 - orbit.e) - 1 / case.max_radius
    return cost, [scale * margin for margin in margins]


def cost_and_constraints(
    variant: int, point: list[Number], parameters: list[Number]
) -> tuple[Number, list[Number]]:
    if variant == DIRECT:
        return direct_cost(point, parameters)
    return drift_cost(variant, point, parameters)


def report_choice(variant: int, point: list[Number], parameters: list[Number]) -> list[Number]:
    """Return the scaled cost, followed by the `DriftChoice` if there is one."""
    cost = cost_and_constraints(variant, point, parameters)[0]
    return [cost, *(() if variant == DIRECT else drift_of(variant, point, parameters)[0])]


def define(variant: int) -> ModelDefinition:
    curvatures = {SPEED: 0.3, INCLINATION: 0.3, NODE: 0.3, START: 2.0, END: 2.0}
    return ModelDefinition(
        variant,
        (1, 5, 7, 6)[variant],
        cost_and_constraints,
        report_choice,
        inverse_curvatures={} if variant == DIRECT else curvatures,
    )


MODELS = ModelTable(define, (DIRECT, CIRCULAR, DRIFT, PHASED))
