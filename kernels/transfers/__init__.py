"""Transfers from one closed orbit to another.

Unless a module says otherwise, lengths and speeds are in the caller's units and angles in radians.
"""
