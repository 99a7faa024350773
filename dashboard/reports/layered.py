"""The outputs of a few layers, and of the best possible fit. Both follow on a smooth model."""

import math
from typing import Any

import emcore
from dashboard.reports.outputs import Outputs


def fit_outputs(smooth: "emcore.InversionResult", found: "emcore.LayeredFit") -> Outputs:
    summary: dict[str, Any] = _common(smooth, found, "marquardt") | {
        "rms": found.rms,
        "roughness": smooth.roughness_of(found.earth),
        "iterations": found.iterations,
        "converged": found.converged,
        "message": found.message(smooth.rms),
        "resistivity_ohm_m": found.earth.resistivity.tolist(),
        "thickness_m": found.earth.thickness.tolist(),
    }
    summary["notes"] += found.notes
    ranges = found.ranges.tolist() if found.has_ranges else [[None, None]] * found.values.size
    columns = zip(
        found.parameters, found.values.tolist(), found.uncertainty.tolist(), ranges, strict=True
    )
    summary["parameters"] = [
        {
            "name": f"{p.kind} {p.layer + 1}",
            "value": value,
            "error_decades": error,
            "least": _limit(low),
            "most": _limit(high),
        }
        for p, value, error, (low, high) in columns
    ]
    summary["correlation"] = found.correlation.tolist()
    return Outputs(summary, emcore.model_csv(found.earth), found, smooth=smooth)


def bound_outputs(smooth: "emcore.InversionResult") -> Outputs:
    """Its model is the D+ sheets, which only MT data have."""
    from emcore.inversion.bounds import NO_BOUND
    from emcore.inversion.verdict import bound_proviso

    bound = smooth.bound
    if bound is None:
        raise emcore.InputError(NO_BOUND)
    message = bound.message_with(bound_proviso(smooth))
    sheets = list(zip(bound.depth.tolist(), bound.conductance.tolist(), strict=True))
    summary: dict[str, Any] = _common(smooth, bound, "bound") | {
        "rms": bound.rms,
        "attained_rms": bound.attained_rms,
        "converged": True,
        "suggested_target": bound.suggested_target,
        "message": f"{message} A target of {bound.suggested_target:g} would suit.",
        "depth_m": bound.depth.tolist(),
        "conductance_s": [_limit(conductance) for _, conductance in sheets],
    }
    model = "".join(
        f"{depth},{conductance}\n" for depth, conductance in [("depth_m", "conductance_s"), *sheets]
    )
    return Outputs(summary, model if sheets else "", bound)


def _common(
    smooth: "emcore.InversionResult", found: "emcore.LayeredFit | emcore.BestFit", method: str
) -> dict[str, Any]:
    from emcore.inversion.files import response_columns
    from emcore.inversion.notes import notes_on_data

    whole = emcore.result_summary(smooth)
    notes = [f"{data.name}: {note}" for data in smooth.data for note in data.notes]
    notes += [
        f"From Occam's inversion, {name} is shifted ×{f:.2f}." for name, f in smooth.shifts.items()
    ]
    notes += notes_on_data(smooth)
    kept = {
        key: whole[key]
        for key in ("format", "version", "form", "data", "shifts", "bound_rms", "settings")
    }
    return kept | {"method": method, "notes": notes, "response": response_columns(found)}


def _limit(value: float | None) -> float | None:
    return value if value and math.isfinite(value) else None
