"""`emscope invert` with Marquardt's method, or for the best possible fit."""

import math
import re
from pathlib import Path
from typing import Any

import emcore
from dashboard.cli.output import print_table
from dashboard.cli.results import deliver

_KINDS = {"r": "resistivity", "h": "thickness"}


def fit(
    smooth: "emcore.InversionResult",
    layers: int | None,
    resistivity: str | None,
    thickness: str,
    fix: str,
) -> "emcore.LayeredFit":
    if resistivity is None:
        return emcore.few_layers(smooth, layers)
    names = _items(fix)
    if wrong := [name for name in names if not re.fullmatch(r"[rh][1-9]\d?", name)]:
        raise emcore.InputError(f"--fix takes names like r1 or h2, not {wrong[0]!r}")
    fixed = [emcore.analysis.Parameter(_KINDS[name[0]], int(name[1:]) - 1) for name in names]
    start = emcore.LayeredEarth(_items(resistivity), _items(thickness))
    return emcore.marquardt(smooth.unshifted_data, start, fixed=fixed, form=smooth.misfits[0].form)


def report_fit(
    smooth: "emcore.InversionResult",
    found: "emcore.LayeredFit",
    paths: dict[str, Path],
    as_json: bool,
) -> None:
    summary: dict[str, Any] = _common(smooth, "marquardt") | {
        "rms": found.rms,
        "roughness": smooth.roughness_of(found.earth),
        "iterations": found.iterations,
        "converged": found.converged,
        "message": f"{len(found.earth)} layers fit to rms {found.rms:.2f}."
        + ("" if found.converged else " The iterations ran out first."),
        "resistivity_ohm_m": found.earth.resistivity.tolist(),
        "thickness_m": found.earth.thickness.tolist(),
    }
    ranges = found.ranges.tolist() if len(found.earth) <= 12 else [[None, None]] * found.values.size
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
    if not as_json:
        headings = ["parameter", "Ω·m or m", "± decades", "least (95 %)", "most (95 %)"]
        print_table(headings, [list(row.values()) for row in summary["parameters"]], left=1)
    deliver(summary, emcore.model_csv(found.earth), emcore.response_csv(found), paths, as_json)


def report_bound(smooth: "emcore.InversionResult", paths: dict[str, Path], as_json: bool) -> None:
    """Its model is the D+ sheets, which DC data and joint data do not have."""
    bound = smooth.bound
    assert bound, "files hold only MT and DC soundings"
    sheets = list(zip(bound.depth.tolist(), bound.conductance.tolist(), strict=True))
    summary = _common(smooth, "bound") | {
        "rms": bound.rms,
        "converged": True,
        "suggested_target": bound.suggested_target,
        "message": f"No layered earth fits better than rms {bound.rms:.3f}. "
        f"A target of {bound.suggested_target:g} would suit.",
        "depth_m": bound.depth.tolist(),
        "conductance_s": [_limit(conductance) for _, conductance in sheets],
    }
    if sheets and not as_json:
        print_table(["depth (m)", "conductance (S)"], sheets)
    model = "".join(
        f"{depth},{conductance}\n" for depth, conductance in [("depth_m", "conductance_s"), *sheets]
    )
    deliver(summary, model, emcore.response_csv(bound), paths, as_json)


def _common(smooth: "emcore.InversionResult", method: str) -> dict[str, Any]:
    whole = emcore.result_summary(smooth)
    notes = [f"{data.name}: {note}" for data in smooth.data for note in data.notes]
    notes += ["The data are corrected by the shifts of Occam's inversion."] * bool(smooth.shifts)
    kept = {key: whole[key] for key in ("format", "version", "form", "data", "shifts", "bound_rms")}
    return kept | {"method": method, "notes": notes}


def _items(text: str) -> list[Any]:
    return text.lower().replace(",", " ").split()


def _limit(value: float | None) -> float | None:
    return value if value and math.isfinite(value) else None
