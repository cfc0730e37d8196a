"""Turning a user's function into a problem: `@dvsweep.problem`."""
