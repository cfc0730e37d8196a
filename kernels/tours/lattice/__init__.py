"""The search for promising paths, by dynamic programming over a lattice of dates."""
