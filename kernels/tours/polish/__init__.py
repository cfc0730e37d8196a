"""The local optimisation of a path."""
