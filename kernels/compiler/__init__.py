"""Compile options, the cache and intrinsics: the only code that imports Numba or llvmlite."""
