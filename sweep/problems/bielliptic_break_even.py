"""Where a bi-elliptic transfer starts to beat Hohmann's: Sharaf & Saad, Result 10."""

from dvsweep.kernels.transfers.bielliptic import HOHMANN_PEAK, break_even_cell

from ..engine.model import Call
from ..engine.problem import Problem
from ..inputs.declarations import NUMBER, POSITIVE_OR_INFINITE, Input, Output

PROBLEM = Problem(
    "bielliptic_break_even",
    f"""The ratio of two circles' radii above which a bi-elliptic transfer is the cheaper.

    Below an intermediate ratio of {HOHMANN_PEAK:.5f} there is none: `infeasible`.""",
    [Input("intermediate_ratio", NUMBER, "intermediate over initial radius", POSITIVE_OR_INFINITE)],
    [Output("radius_ratio", NUMBER, "final over initial radius at equal cost", default=True)],
    lambda given: Call((given["intermediate_ratio"],), break_even_cell),
    seconds_per_cell=1e-6,
)
