"""A function over many items: on threads, on other processes, or on a Dask cluster."""
