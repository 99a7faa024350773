"""NetCDF as bytes, which `xarray.open_dataset` or `open_datatree` reads back."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray


def netcdf_of(data: "xarray.Dataset | xarray.DataTree", encoding: Any = None) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        data.to_netcdf(path := Path(folder, "data.nc"), engine="h5netcdf", encoding=encoding)
        return path.read_bytes()
