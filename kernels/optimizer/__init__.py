"""A global optimiser for small, smooth problems with constraints. Nothing here is about orbits.

It runs many local minimisations, called descents, from different starting points, and keeps the
best. The parts fit together as follows.

1. A model is a plain Python function that gives the cost and the constraints at a point.
2. It is run once on traced numbers, and `autodiff` adds its exact gradients to the trace.
3. `sqp` adds one step of sequential quadratic programming, and the whole trace is compiled into one
   routine. `model_table` does this when a model is first needed, and keeps the address.
4. The routine works on a `workspace`: a matrix with one column for each of eight descents. One call
   advances all eight by a step, in SIMD lanes.
5. `multistart` calls the routine in a loop. When a descent converges, or falls too far behind the
   best, the next start takes its column.
6. The starts come from the caller, often by way of a table of `warm_starts`.

Here the lanes hold descents for one cell. Elsewhere in dvsweep they hold different cells.
"""
