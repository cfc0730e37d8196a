"""Elementary functions, vectors and one-dimensional minimisation. Nothing here is about orbits."""
