"""The mathematics of dvsweep, compiled by Numba.

A kernel solves one cell. Unless its module says otherwise, it takes any consistent units of length
and time, and angles in radians.
"""
