"""The section that a result holds."""

from collections.abc import Sequence
from typing import Any

import emcore
from emcore.field.boreholes import Borehole
from emcore.inversion.line.result import LineResult
from emcore.inversion.placed import PlacedSection
from emcore.inversion.section_files import section_csv, section_dataset
from emcore.io.netcdf import netcdf_of


def has_section(result: Any) -> bool:
    earth = getattr(result, "earth", None)  # the best possible fit has none
    return isinstance(result, LineResult) or isinstance(earth, emcore.BlockSection)


def placed(result: Any, boreholes: Sequence[Borehole] = ()) -> PlacedSection:
    """Of a line of soundings, a 2-D inversion, or one that a scenario has kept."""
    if not has_section(result):
        raise emcore.InputError("this result is not a section")
    if isinstance(result, LineResult):
        return PlacedSection.of_line(result, boreholes)
    is_fresh = isinstance(result, emcore.InversionResult)
    summary = emcore.result_summary(result) if is_fresh else result.summary
    return PlacedSection.of_blocks(result.earth, summary)


def section_file(result: Any, suffix: str) -> bytes:
    """Its section as a ".csv", or as a ".nc" (NetCDF)."""
    if suffix == ".csv":
        return section_csv(placed(result)).encode()
    return netcdf_of(section_dataset(placed(result)))
