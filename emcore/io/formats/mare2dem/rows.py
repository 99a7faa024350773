"""The data of an MT site or a CSEM gather, as MARE2DEM's types."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.data.observed import DEFAULT_FLOOR
from emcore.field.csem import CSEMGather
from emcore.field.mt import MTSite
from emcore.field.site import Site
from emcore.forward.mt1d import MTSurvey
from emcore.forward.survey import LN10
from emcore.io.formats.mare2dem.types import CODES, TYPES
from emcore.io.formats.report import Report
from emcore.io.formats.writing import measured, whole_values

_Parts = dict[str, tuple[Array, Array]]  # the values and errors of each


class CodedValue(NamedTuple):
    """`code` is its data type, and `pair` counts a gather's pairs of a source and a receiver."""

    code: int
    frequency: float
    value: float
    error: float
    pair: int = 0


def mt_data(site: MTSite) -> Iterator[CodedValue]:
    """Zxy, Zyx and Ty, in the form that they came in."""
    cartesian = ("xy", "yx", "ty") if site.phase_error is None else ("ty",)
    for period, element, value, error in whole_values(site, cartesian):
        yield CodedValue(CODES[element, "real"], 1 / period, value.real, error)
        yield CodedValue(CODES[element, "imag"], 1 / period, value.imag, error)
    if site.phase_error is None:
        return
    for element, at, sign in ("xy", (0, 1), 1), ("yx", (1, 0), -1):
        z = sign * site.impedance[:, *at]  # TM's phase is moved to the first quadrant
        rho = MTSurvey(site.period).magnitude(z)
        relative = 2 * site.error[:, *at] / np.abs(z)
        parts: _Parts = {"rho": (rho, rho * relative)}
        if _came_as(site, "log rho"):
            parts = {"log rho": (np.log10(rho), relative / LN10)}
        parts["phase"] = np.angle(z, deg=True), site.phase_error[:, *at]
        for part, (values, errors) in parts.items():
            for i in np.flatnonzero(measured(values, errors)):
                yield CodedValue(CODES[element, part], 1 / site.period[i], values[i], errors[i])


def csem_data(gather: CSEMGather, report: Report) -> Iterator[CodedValue]:
    """With phases as lead, and an error for each, since MARE2DEM divides by it."""
    z = np.where(
        np.isnan(gather.values) | (gather.values == 0), complex(np.nan, np.nan), gather.values
    )
    amplitude = np.abs(z)
    unknown = ~(gather.error > 0)
    error = np.where(unknown, DEFAULT_FLOOR * amplitude, gather.error)
    parts: _Parts = {"real": (z.real, error), "imag": (z.imag, error)}
    if gather.phase_error is not None or (gather.field, "real") not in CODES:
        parts = {"amplitude": (amplitude, error)}
        if _came_as(gather, "log"):
            parts = {"log": (np.log10(amplitude), error / amplitude / LN10)}
    if gather.phase_error is not None and (gather.field, "phase") in CODES:
        unknown |= ~(gather.phase_error > 0)
        degrees = np.where(gather.phase_error > 0, gather.phase_error, np.degrees(DEFAULT_FLOOR))
        parts["phase"] = np.angle(z, deg=True), degrees
    if (unknown & np.isfinite(z)).any():
        report.note(f"Fields with no error are given {100 * DEFAULT_FLOOR:g} %.", gather)
    for part, (values, errors) in parts.items():
        code = CODES[gather.field, part]
        for i, j in np.argwhere(measured(values, errors)):
            yield CodedValue(code, gather.frequency[i], values[i, j], errors[i, j], pair=j)


def _came_as(site: Site, part: str) -> bool:
    """The program inverts a type as it is given, so a logarithm must stay one."""
    kept = site.extras.get("mare2dem")
    return kept is not None and any(TYPES[code][1] == part for code in kept.types)
