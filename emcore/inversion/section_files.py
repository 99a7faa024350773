"""A section as a table with real coordinates, and as NetCDF."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from emcore.checks import Array
from emcore.field.location import Location
from emcore.inversion.placed import PlacedSection
from emcore.io.csv_writer import csv_table

if TYPE_CHECKING:
    import xarray

_FORMAT, _VERSION = "emscope-section", 1
_ABOUT = {  # each variable's units and meaning
    "distance": ("m", "distance along the line"),
    "left": ("m", "distance at which the column begins"),
    "right": ("m", "distance at which the column ends"),
    "latitude": ("degrees_north", "latitude, on WGS 84"),
    "longitude": ("degrees_east", "longitude, on WGS 84"),
    "x": ("m", "easting on the user's own map"),
    "y": ("m", "northing on the user's own map"),
    "ground_elevation": ("m", "elevation of the ground"),
    "top": ("m", "depth of the layer's top below the ground"),
    "bottom": ("m", "depth of the layer's bottom below the ground; none for the half-space"),
    "top_elevation": ("m", "elevation of the layer's top"),
    "bottom_elevation": ("m", "elevation of the layer's bottom"),
    "resistivity": ("ohm m", "resistivity"),
    "seen": ("1", "1 if the data see the layer, or its top; else 0"),
    "rms": ("1", "root mean square of the residuals, in errors"),
}
_SUFFIXES = {"m": "_m", "ohm m": "_ohm_m"}


def section_csv(section: PlacedSection) -> str:
    """A row for each layer of each column. What is not known is left empty."""
    of_columns, of_cells = _of_columns(section), _of_cells(section)
    names = [name + _SUFFIXES.get(_ABOUT[name][0], "") for name in of_columns | of_cells]
    rows = (
        [column.name, i + 1, layer + 1]
        + [values[i] for values in of_columns.values()]
        + [values[i, layer] for values in of_cells.values()]
        for i, column in enumerate(section.columns)
        for layer in range(len(column.earth))
    )
    return csv_table(["station", "column", "layer", *names], rows)


def section_dataset(section: PlacedSection) -> "xarray.Dataset":
    """By column and layer, with NaN for what is not known and under a column's last layer."""
    import xarray  # slow to import

    of_sites = {
        "distance": np.array([site.distance for site in section.sites], dtype=float),
        **_coordinates([site.location for site in section.sites]),
        "rms": np.array([site.rms for site in section.sites]),
    }
    places = _variables("column", _of_columns(section))
    places["station"] = "column", [column.name for column in section.columns]
    places["site"] = "site", [site.name for site in section.sites]
    values = _variables(("column", "layer"), _of_cells(section))
    values |= {f"site_{name}": each for name, each in _variables("site", of_sites).items()}
    about = {
        "format": _FORMAT,
        "version": _VERSION,
        "inversion": f"{section.dimensions}-D",
        "message": section.message,
        "notes": "\n".join(section.notes),
    }
    return xarray.Dataset(values, places, about)


def _variables(dimensions: Any, arrays: dict[str, Array]) -> dict[str, Any]:
    return {
        name: (dimensions, values, {"units": _ABOUT[name][0], "long_name": _ABOUT[name][1]})
        for name, values in arrays.items()
    }


def _of_columns(section: PlacedSection) -> dict[str, Array]:
    along = {
        name: np.array([getattr(column, name) for column in section.columns], dtype=float)
        for name in ("distance", "left", "right")
    }
    return along | _coordinates([column.location for column in section.columns])


def _coordinates(locations: Sequence[Location]) -> dict[str, Array]:
    rows = [
        (
            *((each.latitude, each.longitude) if each.has_degrees else (None, None)),
            each.x,
            each.y,
            each.elevation,
        )
        for each in locations
    ]
    names = "latitude", "longitude", "x", "y", "ground_elevation"
    return dict(zip(names, np.array(rows, dtype=float).T, strict=True))


def _of_cells(section: PlacedSection) -> dict[str, Array]:
    shape = len(section.columns), max(len(column.earth) for column in section.columns)
    top, bottom, resistivity, seen = np.full((4, *shape), np.nan)
    for i, column in enumerate(section.columns):
        earth, count = column.earth, len(column.earth)
        top[i, :count] = np.r_[0, earth.interfaces]
        bottom[i, : count - 1] = earth.interfaces
        resistivity[i, :count] = earth.resistivity
        seen[i, :count] = column.seen
    ground = _of_columns(section)["ground_elevation"][:, None]
    return {
        "top": top,
        "bottom": bottom,
        "top_elevation": ground - top,
        "bottom_elevation": ground - bottom,
        "resistivity": resistivity,
        "seen": seen,
    }
