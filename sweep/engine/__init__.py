"""The engine: grids, chunks, Dask and reductions. It contains no astrodynamics."""
