"""Where a bi-elliptic transfer starts to beat Hohmann's: Sharaf & Saad, Result 10."""

from dvsweep.kernels.transfers.bielliptic import HOHMANN_PEAK, break_even_cell

from ..engine.kernel_call import Call
from ..engine.spec import ProblemSpec
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import NUMBER, POSITIVE_OR_INFINITE, Input, Output


def prepare(given: ChunkInputs) -> Call:
    return Call(fast=break_even_cell, middle=given["intermediate_ratio"])


SPEC = ProblemSpec(
    "bielliptic_break_even",
    f"""The ratio of two circles' radii above which a bi-elliptic transfer is the cheaper.

    Below an intermediate ratio of {HOHMANN_PEAK:.5f} there is no such ratio, and the status is
    `infeasible`.""",
    [Input("intermediate_ratio", NUMBER, "intermediate over initial radius", POSITIVE_OR_INFINITE)],
    [Output("radius_ratio", NUMBER, "final over initial radius at equal cost", default=True)],
    prepare,
    seconds_per_cell=2e-7,
    samples=[{"intermediate_ratio": 100}],
)
