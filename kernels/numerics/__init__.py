"""Elementary functions, vectors, gradients and an optimiser. Nothing here knows orbits."""
