"""A function over a grid of settings, on this machine's cores or on a Dask cluster."""

from emcore.sweep.grid import Sweep
from emcore.sweep.intervals import coverage
from emcore.sweep.storage import csv_text, netcdf_bytes

__all__ = ["Sweep", "coverage", "csv_text", "netcdf_bytes"]
