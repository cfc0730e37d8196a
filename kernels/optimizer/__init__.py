"""A multistart SQP optimiser that runs its descents in SIMD lanes. It knows no orbits."""
