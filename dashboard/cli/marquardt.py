"""`emscope invert` with Marquardt's method."""

import re
from typing import Any

import emcore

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
    sea = {name: getattr(smooth.settings, name) for name in ("sea_depth", "sea_resistivity")}
    return emcore.marquardt(
        smooth.unshifted_data, start, fixed=fixed, form=smooth.misfits[0].form, **sea
    )


def _items(text: str) -> list[Any]:
    return text.lower().replace(",", " ").split()
