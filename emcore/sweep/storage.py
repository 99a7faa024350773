"""A sweep's results as files."""

from typing import TYPE_CHECKING

from emcore.io.csv_writer import csv_table
from emcore.io.netcdf import netcdf_of

if TYPE_CHECKING:
    import xarray


def csv_text(dataset: "xarray.Dataset") -> str:
    """A row a run: its settings, its outcomes, and the `error` that it failed with."""
    table = dataset.to_dataframe(dim_order=list(dataset["error"].dims)).reset_index()
    return csv_table(list(table.columns), table.itertuples(index=False))


def netcdf_bytes(dataset: "xarray.Dataset") -> bytes:
    """`xarray.open_dataset` reads it back."""
    return netcdf_of(dataset)
