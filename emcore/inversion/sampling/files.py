"""A posterior as files: NetCDF that ArviZ opens, a table of its bands, and a summary for JSON."""

from dataclasses import asdict
from typing import Any

import numpy as np

from emcore.checks import Array
from emcore.inversion.sampling.posterior import Posterior
from emcore.io.csv_writer import csv_table
from emcore.io.netcdf import netcdf_of

_FORMAT = {"format": "emscope-posterior", "version": 1}
_PERCENTILES = (5, 25, 50, 75, 95)
_DEPTHS = 40


def depths_of(posterior: Posterior, count: int = _DEPTHS) -> Array:
    """Log-spaced, and a little beyond the prior's interfaces, so that every layer can show."""
    shallowest, deepest = posterior.prior.depth
    return np.geomspace(shallowest / 1.5, deepest * 1.5, count)


def bands(posterior: Posterior) -> dict[str, Array]:
    """The percentiles of resistivity against depth, as columns."""
    depths = depths_of(posterior)
    rows = posterior.quantiles(depths, np.divide(_PERCENTILES, 100))
    names = [f"p{percentile:02}_ohm_m" for percentile in _PERCENTILES]
    return {"depth_m": depths, **dict(zip(names, rows, strict=True))}


def posterior_csv(posterior: Posterior) -> str:
    """A row for each depth, with the percentiles of resistivity there."""
    columns = bands(posterior)
    return csv_table(list(columns), zip(*columns.values(), strict=True))


def posterior_summary(posterior: Posterior) -> dict[str, Any]:
    """Plain values for JSON."""
    has_scale = posterior.prior.error_scale is not None
    return {
        **_FORMAT,
        "converged": posterior.converged,
        "r_hat": posterior.r_hat if np.isfinite(posterior.r_hat) else None,
        "effective_size": posterior.effective_size,
        "message": posterior.message,
        "chains": posterior.chains,
        "steps": posterior.steps,
        "samples": len(posterior),
        "seed": int(posterior.settings.seed),
        "form": posterior.misfits[0].form.name,
        "prior": asdict(posterior.prior),
        "rms": float(np.median(posterior.rms)),
        "error_scale": float(np.median(posterior.error_scale)) if has_scale else None,
        "layer_probability": {str(n): p for n, p in posterior.layer_probability.items()},
        **{name: column.tolist() for name, column in bands(posterior).items()},
        "data": [{"name": data.name, "method": data.survey.method} for data in posterior.data],
        "warnings": list(posterior.warnings),
        "notes": list(posterior.notes),
    }


def posterior_netcdf(posterior: Posterior) -> bytes:
    """ArviZ's groups. `posterior` has only what every draw has, so that diagnostics work."""
    import xarray  # slow to import

    def by_chain(values: Array, *more: str, unit: str = "") -> tuple[Any, ...]:
        shaped = values.reshape(*counts.values(), *values.shape[1:])
        return ("chain", "draw", *more), shaped, {"units": unit} if unit else {}

    depths = depths_of(posterior)
    counts = {"chain": posterior.chains, "draw": len(posterior) // posterior.chains}
    coordinates = {name: np.arange(count) for name, count in counts.items()}
    drawn = {
        "log10_resistivity": by_chain(np.log10(posterior.resistivity_at(depths)), "depth"),
        "layers": by_chain(posterior.layers),
    }
    if posterior.prior.error_scale:
        drawn["error_scale"] = by_chain(posterior.error_scale)
    earths = {
        "resistivity": by_chain(posterior.resistivity, "layer", unit="ohm m"),
        "interface_depth": by_chain(posterior.interfaces, "interface", unit="m"),
    }
    groups = {
        "/": xarray.Dataset(attrs=_attributes(posterior)),
        "posterior": xarray.Dataset(
            drawn, coordinates | {"depth": ("depth", depths, {"units": "m"})}, _FORMAT
        ),
        "sample_stats": xarray.Dataset({"rms": by_chain(posterior.rms)}, coordinates),
        "earths": xarray.Dataset(earths, coordinates),
        "observed_data": xarray.Dataset(_observed(posterior)),
    }
    packed = {"/earths": {name: {"zlib": True} for name in earths if earths[name][1].size}}
    return netcdf_of(xarray.DataTree.from_dict(groups), packed)


def _attributes(posterior: Posterior) -> dict[str, Any]:
    ranges = {name: ends for name, ends in asdict(posterior.prior).items() if ends}
    return {
        **_FORMAT,
        **{f"prior_{name}": list(ends) for name, ends in ranges.items()},
        "form": posterior.misfits[0].form.name,
        "seed": str(posterior.settings.seed),
        "converged": int(posterior.converged),
        "message": posterior.message,
        "notes": "\n".join([*posterior.warnings, *posterior.notes]),
    }


def _observed(posterior: Posterior) -> dict[str, Any]:
    """The soundings are numbered, since a user's name may be no name for NetCDF."""
    variables = {}
    for number, data in enumerate(posterior.data, 1):
        columns = {**data.survey.coordinates(), "real": data.values.real}
        columns["real_error"], imaginary_error = data.cartesian_errors()
        if data.survey.is_complex:
            columns |= {"imaginary": data.values.imag, "imaginary_error": imaginary_error}
        columns["used"] = data.used.astype(np.int8)
        about = {"sounding": data.name, "method": data.survey.method}
        for name, column in columns.items():
            variables[f"{name}_{number}"] = (f"datum_{number}", np.ravel(column), about)
    return variables
