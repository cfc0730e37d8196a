"""Elementary functions, vectors, dual numbers and an optimiser. Nothing here knows orbits."""
