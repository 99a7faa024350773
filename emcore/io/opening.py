"""Opening a file: its format is told from its content, never from its extension."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from emcore.checks import InputError
from emcore.data.observed import Data
from emcore.field.csem import CSEMGather
from emcore.field.mt import MTSite
from emcore.field.site import Site
from emcore.field.tem.site import TEMSite
from emcore.io.formats.known import FORMATS
from emcore.io.formats.tem.temavg import with_units_beside
from emcore.io.formats.tem.temfast import refuse_binary
from emcore.io.limits import MAX_FILE_BYTES, check_size, read_bytes
from emcore.io.tables.answers import Cells, Columns
from emcore.io.tables.reading import TableFile, read_tables
from emcore.io.tables.sites import with_note
from emcore.io.tables.workbooks import is_workbook
from emcore.io.text import decode_lines, plain

_ASSUMPTIONS = {name for kind in (MTSite, CSEMGather, TEMSite) for name in kind.import_settings}


def read(
    path: str | PathLike[str],
    *,
    site: str | int | None = None,
    component: str | None = None,
    rotation: float | None = None,
    floor: float | None = None,
    **assume: Any,
) -> Data:
    """One sounding from a file, ready to invert. Its `notes` list every assumption made.

    site: a station's name, or its index from 0. By default the first, with a note if there
        are others.
    component: "xy", "yx", "determinant" or "average". By default the determinant, or the only
        mode that the file has.
    rotation: the azimuth of x for "xy" and "yx", in degrees east of north. By default the
        file's own axes.
    floor: the least error, as a fraction of |Z|, a DC ρa or dB/dt. By default 0.05 for instrument
        files (0.03 for TEM), and a table's own errors. Data without errors get 0.05 unless it is
        given.
    assume: as for `read_sites`.
    """
    sites = read_sites(path, **assume)
    try:
        return sounding(sites, site=site, component=component, rotation=rotation, floor=floor)
    except InputError as error:
        raise InputError(f"{plain(Path(path).name)}: {error}") from None


def sounding(
    sites: list[Site],
    *,
    site: str | int | None = None,
    component: str | None = None,
    rotation: float | None = None,
    floor: float | None = None,
) -> Data:
    """`read`, for sites that have been read already."""
    names = [each.station for each in sites]
    listed = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
    if site in names:
        chosen = sites[names.index(site)]
    elif isinstance(site, int) and 0 <= site < len(sites):
        chosen = sites[site]
    elif site is not None:
        raise InputError(f"there is no site {site!r}; the file holds {listed}")
    elif len(sites) > 1:
        note = f"This is the first of {len(sites)} soundings in the file: {listed}."
        chosen = replace(sites[0], notes=(note, *sites[0].notes))
    else:
        chosen = sites[0]
    return chosen.sounding(component=component, rotation=rotation, floor=floor)


def read_sites(path: str | PathLike[str], **assume: Any) -> list[Site]:
    """Every site or gather in a file, with its values as the file has them.

    The keywords overrule what is assumed. `columns` names a table's columns: all of them, as in
    "AB/2, -, rho" with "-" for one to skip, or some, as in "Res: resistance". `cells` corrects its
    values, as in {"C5": 120.5}. The others are those of `MTSite.assuming`,
    `CSEMGather.assuming` and `TEMSite.assuming`.
    """
    content = read_bytes(path, MAX_FILE_BYTES)
    return parse_sites(with_units_beside(content, Path(path)), Path(path).name, **assume)


def parse_sites(
    content: bytes, name: str, *, columns: Columns = None, cells: Cells = None, **assume: Any
) -> list[Site]:
    """`read_sites` for a file held in memory. `name` serves in messages and as a station name."""
    if unknown := assume.keys() - _ASSUMPTIONS:
        raise TypeError(f"there is no keyword {min(unknown)!r}")
    try:
        sites = _parse(content, plain(Path(name).stem), columns, cells)
        changed = any(value is not None for value in assume.values())
        return [site.assuming(**assume) for site in sites] if changed else sites
    except InputError as error:
        error.args = (f"{plain(name)}: {error}",)
        raise


def tables_in(
    content: bytes, name: str, *, columns: Columns = None, cells: Cells = None
) -> TableFile | None:
    """How `parse_sites` understands a file, even one that it asks about. None if it is no table."""
    if not is_table(content):
        return None
    file = read_tables(content, plain(Path(name).stem), columns, cells)
    return file if file.grids else None


def is_table(content: bytes) -> bool:
    """Whether a file would be read as a table, rather than as a program's own format."""
    try:
        return _own_reader(content) is None
    except InputError:
        return False


def _parse(content: bytes, stem: str, columns: Columns, cells: Cells) -> list[Site]:
    if reader := _own_reader(content):
        if not (sites := list[Site](reader(stem))):
            raise InputError("the file holds no data")
        if cells:
            raise InputError("this is no table, so it has no cells to correct")
        note = "This is no table, so the names given for columns are not used."
        return with_note(sites, note) if columns else sites
    file = read_tables(content, stem, columns, cells)
    if file.problem:
        raise file.problem
    return file.sites


def _own_reader(content: bytes) -> Callable[[str], Sequence[Site]] | None:
    """What reads the file under a given name, if it is in a program's format and not a table."""
    check_size(content, MAX_FILE_BYTES)
    if is_workbook(content):
        return None
    refuse_binary(content)
    lines = decode_lines(content)
    if "emscope-scenario" in "".join(lines[:3]):
        raise InputError("this is a saved scenario, not data: use Open scenario")
    for recognises, reader in FORMATS:
        if recognises(lines):
            return partial(reader, lines)
    return None
