"""Reading stored results: the format's versions, CF times, netCDF and Zarr.

This lies below `inputs`, because `cases=` and `reuse=` read stored results. `storage` writes them.
"""
