"""A few layers as a table: depths, conductance and transverse resistance, each with its range."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.inversion.layered_fit import LayeredFit
from emcore.io.csv_writer import csv_table

_UNITS = {
    "top": "m",
    "bottom": "m",
    "thickness": "m",
    "resistivity": "ohm_m",
    "conductance": "s",
    "transverse_resistance": "ohm_m2",
}


class Ranged(NamedTuple):
    """The best fit's value, and its 95 % range, with 0 or inf where the data set no limit.

    NaN stands for a value that the layer lacks, and for a range that was not sought.
    """

    value: float = np.nan
    least: float = np.nan
    most: float = np.nan


class LayerRow(NamedTuple):
    """Depths are below the ground or the seafloor. The half-space has only the first two."""

    top: Ranged
    resistivity: Ranged
    bottom: Ranged = Ranged()
    thickness: Ranged = Ranged()
    conductance: Ranged = Ranged()  # thickness over resistivity, in S
    transverse_resistance: Ranged = Ranged()  # thickness times resistivity, in Ω·m²


def layer_rows(fit: LayeredFit) -> list[LayerRow]:
    ground = fit.ground
    rho, thickness = ground.resistivity, ground.thickness
    values = {
        "resistivity": rho,
        "thickness": thickness,
        "bottom": ground.interfaces,
        "conductance": thickness / rho[:-1],
        "transverse_resistance": thickness * rho[:-1],
    }
    ranges = fit.layer_ranges if fit.has_ranges else {}
    columns = {name: _ranged(column, ranges.get(name)) for name, column in values.items()}
    columns["top"] = [Ranged(0.0, 0.0, 0.0), *columns["bottom"]]
    return [
        LayerRow(**{name: column[i] for name, column in columns.items() if i < len(column)})
        for i in range(len(ground))
    ]


def layers_csv(fit: LayeredFit) -> str:
    """A row a layer, with the 95 % range of each value. An end that is empty has no limit."""
    return labelled_csv([(" + ".join(data.name for data in fit.data), fit, ())])


def labelled_csv(fits: Sequence[tuple[str, LayeredFit, Sequence[str]]]) -> str:
    """`layers_csv` of several sites, each with its name and the user's labels for its layers."""
    names = ["site", "layer", "label", *(f"{name}_{unit}" for name, unit in _UNITS.items())]
    ranged = list(_UNITS)[1:]
    names += [f"{name}_{end}_{_UNITS[name]}" for name in ranged for end in ("least", "most")]
    rows = []
    for site, fit, labels in fits:
        for i, row in enumerate(layer_rows(fit)):
            values = [getattr(row, name).value for name in _UNITS]
            ends = [end or np.nan for name in ranged for end in getattr(row, name)[1:]]
            rows.append([site, i + 1, labels[i] if i < len(labels) else "", *values, *ends])
    return csv_table(names, rows)


def _ranged(values: Array, ranges: Array | None) -> list[Ranged]:
    if ranges is None:
        return [Ranged(value) for value in values.tolist()]
    return [Ranged(*each) for each in np.c_[values, ranges].tolist()]
