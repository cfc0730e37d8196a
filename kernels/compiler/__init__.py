"""Compile options, the cache, SIMD lanes and tracing: the only code that imports Numba."""
