"""Bounds, optima over axes, refinement between grid points, and Pareto dominance."""
