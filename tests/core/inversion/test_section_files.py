"""Sections as tables and as NetCDF."""

import csv
import io

import numpy as np
import pytest
import xarray
from pyproj import Geod

import emcore
from emcore.inversion.placed import PlacedSection
from emcore.inversion.section_files import section_csv, section_dataset
from emcore.sweep.storage import netcdf_bytes
from made_lines import line_result
from support import SAMPLES


def rows_of(section):
    return list(csv.DictReader(io.StringIO(section_csv(section))))


def test_a_line_has_a_row_a_layer_with_its_place_and_elevation():
    rows = rows_of(PlacedSection.of_line(line_result()))
    assert [row["station"] for row in rows] == ["A"] * 2 + ["'=B"] * 3 + ["$C$"] * 2
    assert [row["seen"] for row in rows[2:5]] == ["1", "1", "0"]
    wanted = {"distance_m": 200, "left_m": 100, "right_m": 300, "latitude": 45}
    wanted |= {"longitude": 7.0025, "ground_elevation_m": 120, "top_m": 20, "bottom_m": 45}
    wanted |= {"top_elevation_m": 100, "bottom_elevation_m": 75, "resistivity_ohm_m": 10}
    assert {name: float(rows[3][name]) for name in wanted} == wanted
    assert rows[4]["bottom_m"] == rows[4]["x_m"] == ""


def test_blocks_lie_on_the_line_of_sites_even_across_the_date_line():
    def at(distance):
        longitude, latitude, _ = Geod(ellps="WGS84").fwd(179.9, -40, 60, distance)
        return latitude, longitude

    blank = {"x_m": None, "y_m": None, "elevation_m": None, "rms": None}
    sites = [
        {"station": str(y), "distance_m": y, "lat": at(y)[0], "lon": at(y)[1], **blank}
        for y in (0, 9e3, 30e3)
    ]
    surface = emcore.Surface([0, 30e3], [-100, -400])
    blocks = emcore.BlockSection([0, 10e3, 30e3], [0, 50, 900], [[1, 2], [3, 4]], surface)
    summary = {"sites": sites, "seen": [[True, True], [True, False]], "message": "", "notes": []}
    *_, row = rows_of(PlacedSection.of_blocks(blocks, summary))
    assert [float(row["latitude"]), float(row["longitude"])] == pytest.approx(at(20e3), abs=1e-5)
    assert (row["resistivity_ohm_m"], row["top_elevation_m"], row["seen"]) == ("4", "250", "0")


@pytest.mark.slow
def test_netcdf_reads_back_and_holds_all_that_the_frozen_sample_does(tmp_path):
    (tmp_path / "a.nc").write_bytes(
        netcdf_bytes(section_dataset(PlacedSection.of_line(line_result())))
    )
    now, frozen = map(xarray.load_dataset, [tmp_path / "a.nc", SAMPLES / "section-v1.nc"])
    assert (now.attrs["format"], now.attrs["version"]) == ("emscope-section", 1)
    np.testing.assert_equal(now.resistivity.values[2], [300, 10, np.nan])
    assert now.site_rms.sel(site="=B") == 2
    for name, variable in frozen.variables.items():
        xarray.testing.assert_equal(now.variables[name], variable)
        assert now[name].attrs.get("units") == variable.attrs.get("units")
