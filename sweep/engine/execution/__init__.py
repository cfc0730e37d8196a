"""Running a job's chunks: on threads, on a Dask cluster, or lazily."""
