"""What marks a file as a stored result."""

FORMAT = 1
SUFFIXES = (".nc", ".nc4", ".zarr")
