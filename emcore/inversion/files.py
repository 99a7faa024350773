"""An inversion's result as CSV and JSON."""

from typing import Any

import numpy as np

from emcore.analysis.residuals import residual_verdict
from emcore.checks import Array
from emcore.data.curves import curves
from emcore.data.forms import DataForm
from emcore.data.observed import Data
from emcore.earth.layered import LayeredEarth
from emcore.earth.section import BlockSection, Section
from emcore.inversion.bounds import BestFit
from emcore.inversion.layered_fit import LayeredFit
from emcore.inversion.result import InversionResult
from emcore.inversion.section_summary import section_summary, surface_summary
from emcore.inversion.visibility import residual_grids
from emcore.io.csv_writer import csv_table

_RESULT_VERSION = 1


def model_csv(earth: LayeredEarth | BlockSection) -> str:
    """A row a layer, or a block. The half-space has no bottom or thickness."""
    if isinstance(earth, BlockSection):
        return _section_csv(earth)
    columns = {
        "top_m": np.r_[0, earth.interfaces],
        "bottom_m": np.r_[earth.interfaces, np.nan],
        "thickness_m": np.r_[earth.thickness, np.nan],
        "resistivity_ohm_m": earth.resistivity,
    }
    if not earth.is_isotropic:
        columns["vertical_resistivity_ohm_m"] = earth.vertical_resistivity
    return csv_table(list(columns), zip(*columns.values(), strict=True))


def _section_csv(section: BlockSection) -> str:
    """A row a block, with depths below the surface. The outer blocks run on beyond their edges."""
    left, top = np.meshgrid(section.y_edges[:-1], section.depth_edges[:-1])
    right, bottom = np.meshgrid(section.y_edges[1:], section.depth_edges[1:])
    columns = [edge.ravel() for edge in (left, right, top, bottom)]
    names = ["left_m", "right_m", "top_m", "bottom_m", "resistivity_ohm_m"]
    columns.append(section.resistivity)
    if section.surface.depth.any():
        names.append("ground_elevation_m")  # above the block's middle
        columns.append(0.0 - section.surface.depth_at((left + right).ravel() / 2))
    return csv_table(names, zip(*columns, strict=True))


def response_csv(result: InversionResult | LayeredFit | BestFit) -> str:
    """A row a datum: where it was measured, its value and error, the model's, and its use.

    After a robust inversion each also has its weight, and its status may be "outlier".
    """
    tables = _responses(result)
    for table, data in zip(tables, result.data, strict=True):
        table |= data.survey.setup_columns()
    places = [name for data in result.data for name in data.survey.coordinates()]
    names = list(dict.fromkeys(["sounding", *places, *(n for table in tables for n in table)]))
    names.append(names.pop(names.index("status")))
    rows = (
        [table[name][i] if name in table else "" for name in names]
        for table in tables
        for i in range(len(table["status"]))
    )
    return csv_table(names, rows)


def result_summary(result: InversionResult) -> dict[str, Any]:
    """Plain values for JSON: the model, how the inversion went, and what it assumed."""
    settings = result.settings
    return {
        "format": "emscope-result",
        "version": _RESULT_VERSION,
        "rms": result.rms,
        "roughness": result.roughness,
        "iterations": len(result.iterations),
        "converged": result.converged,
        "status": result.status,
        "message": result.message,
        "best_rms": result.best_rms,
        "target": result.target,
        "form": result.misfits[0].form.name,
        "order": settings.order,
        "norm": settings.norm,
        "robust": settings.robust,
        "method": result.method,
        "residuals": {
            "lag_one_correlation": result.structure.correlation,
            "p_value": result.structure.p_value,
            "structured": result.structure.found,
            "verdict": residual_verdict(result.misfits, result.history[-1].residuals),
        },
        **_model(result.earth),
        "shifts": result.shifts,
        **(_trust(result) if isinstance(result.earth, LayeredEarth) else section_summary(result)),
        "data": [
            {
                "name": data.name,
                "method": data.survey.method,
                "used": int(data.used.sum()),
                "culled": int(data.culled.sum()),
                "floor": data.floor,
                "outliers": np.flatnonzero(outliers).tolist(),
            }
            for data, outliers in zip(result.data, result.outliers, strict=True)
        ],
        "notes": list(result.notes),
        "settings": {name: _setting(value) for name, value in vars(settings).items()},
        "response": response_columns(result),
    }


def response_columns(result: InversionResult | LayeredFit | BestFit) -> list[dict[str, list[Any]]]:
    """The columns of `response_csv`, for each sounding."""
    return [
        {
            name: [v if isinstance(v, str) or np.isfinite(v) else None for v in column.tolist()]
            for name, column in table.items()
        }
        for table in _responses(result)
    ]


def _setting(value: Any) -> Any:
    if isinstance(value, LayeredEarth | BlockSection):
        return _model(value)
    if isinstance(value, Section):
        return type(value).__name__
    if isinstance(value, DataForm):
        return value.name
    return np.asarray(value).tolist()


def _trust(result: InversionResult) -> dict[str, Any]:
    depth = result.depth_of_investigation
    return {
        "bound_rms": result.bound and result.bound.rms,
        "depth_of_investigation_m": depth if depth < np.inf else None,
    }


def _model(earth: LayeredEarth | BlockSection) -> dict[str, Any]:
    if isinstance(earth, LayeredEarth):
        return {
            "resistivity_ohm_m": earth.resistivity.tolist(),
            "thickness_m": earth.thickness.tolist(),
        }
    return {
        "resistivity_ohm_m": earth.resistivity.reshape(earth.shape).tolist(),
        "y_edges_m": earth.y_edges.tolist(),
        "depth_edges_m": earth.depth_edges.tolist(),
        "surface": surface_summary(earth.surface),
    }


def _responses(result: InversionResult | LayeredFit | BestFit) -> list[dict[str, Array]]:
    tables = [_response(*pair) for pair in zip(result.data, result.response, strict=True)]
    if isinstance(result, InversionResult) and result.settings.robust:
        for table, weights in zip(tables, result.weights, strict=True):
            table["weight"] = np.where(table["status"] == "used", weights.ravel(), np.nan)
            table["status"] = np.where(weights.ravel() < 1, "outlier", table["status"])
    return tables


def _response(data: Data, predicted: Array) -> dict[str, Array]:
    survey = data.survey
    columns = {"sounding": np.full(data.values.shape, data.name), **survey.coordinates()}
    columns |= _signed_columns(data, predicted) if survey.is_signed else _columns(data, predicted)
    columns["status"] = data.status
    return {name: column.ravel() for name, column in columns.items()}


def _signed_columns(data: Data, predicted: Array) -> dict[str, Array]:
    survey, name = data.survey, data.survey.column_name
    return {
        name: data.values,
        f"{name}_error": data.error,
        f"predicted_{name}": predicted,
        "rho_a_ohm_m": survey.apparent_resistivity(data.values),
        "predicted_rho_a_ohm_m": survey.apparent_resistivity(predicted),
    }


def _columns(data: Data, predicted: Array) -> dict[str, Array]:
    observed = curves(data)
    modelled = curves(Data(data.survey, predicted))
    is_rho = data.survey.unit == "Ω·m" and not np.any(data.survey.is_tipper)
    name, unit = ("rho_a", "_ohm_m") if is_rho else ("amplitude", "")
    columns = {
        f"{name}{unit}": observed.amplitude,
        f"{name}_error{unit}": observed.amplitude * observed.relative_error,
        f"predicted_{name}{unit}": modelled.amplitude,
    }
    if data.survey.is_complex:
        columns["phase_deg"] = observed.phase
        columns["phase_error_deg"] = observed.phase_error
        columns["predicted_phase_deg"] = modelled.phase
    if data.survey.dimensions == 2:
        for part, residuals in residual_grids(data, predicted).items():
            columns[f"{part}_residual"] = residuals
    return columns
