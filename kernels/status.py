"""The status codes, which say whether a cell was solved and, if not, why.

The numbers are part of the stored format, so they must never change.
"""

OK = 0
MISSING_INPUT = 1
INVALID_INPUT = 2
BELOW_SURFACE = 3
OUT_OF_PLANE = 4
INFEASIBLE = 5
NOT_CONVERGED = 6
NOT_COMPUTED = 7

MEANINGS = {
    "ok": "solved",
    "missing_input": "an input is empty or NaN",
    "invalid_input": "an input is outside its range",
    "below_surface": "an orbit or an arc passes under the surface",
    "out_of_plane": "the target is not in the orbit's plane",
    "infeasible": "no such manoeuvre exists within the limits",
    "not_converged": "the solver gave up",
    "not_computed": "the run has not reached this cell",
}
NAMES = tuple(MEANINGS)
