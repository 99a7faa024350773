"""Opening a file: its format is told from its content, never from its extension."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from emcore._checks import InputError
from emcore.data import Data
from emcore.io.edi import is_edi, read_edi
from emcore.io.grid import text_grid, workbook_grids
from emcore.io.limits import MAX_FILE_BYTES
from emcore.io.table_sites import read_table
from emcore.io.text import decode_lines, plain
from emcore.site import MTSite, Site

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read(
    path: str | PathLike[str],
    *,
    site: str | int | None = None,
    component: str | None = None,
    rotation: float | None = None,
    floor: float | None = None,
) -> Data:
    """One sounding from a file, ready to invert. Its `notes` list every assumption made.

    site: a station's name, or its index from 0. By default the first, with a note if there
        are others.
    component: "xy", "yx", "determinant" or "average". By default the determinant, or the only
        mode that the file has.
    rotation: the azimuth of x for "xy" and "yx", in degrees east of north. By default the
        file's own axes.
    floor: the least error, as a fraction of |Z| or of a DC ρa. By default 0.05 for instrument
        files, and a table's own errors. Data without errors get 0.05 unless it is given.
    """
    sites = read_sites(path)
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
    else:
        note = f"This is the first of {len(sites)} soundings in the file: {listed}."
        chosen = replace(sites[0], notes=(note, *sites[0].notes)) if sites[1:] else sites[0]
    if isinstance(chosen, MTSite):
        return chosen.to_data(component=component, rotation=rotation, floor=floor)
    if component is not None or rotation is not None:
        chosen = replace(chosen, notes=(*chosen.notes, "DC data have no component or rotation."))
    return chosen.to_data(floor=floor)


def read_sites(path: str | PathLike[str]) -> list[Site]:
    """Every site in a file, with its values as the file has them."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or 'cannot be read').lower()}") from None
    return parse_sites(content, Path(path).name)


def parse_sites(content: bytes, name: str) -> list[Site]:
    """`read_sites` for a file held in memory. `name` serves in messages and as a station name."""
    try:
        return _parse(content, plain(Path(name).stem))
    except InputError as error:
        raise InputError(f"{plain(name)}: {error}") from None


def _parse(content: bytes, stem: str) -> list[Site]:
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    if content.startswith(_OLD_EXCEL):
        raise InputError("this is an old or locked Office file: save it as xlsx or CSV")
    if not content.startswith(_ZIP):
        lines = decode_lines(content)
        if "emscope-scenario" in "".join(lines[:3]):
            raise InputError("this is a saved scenario, not data: use Open scenario")
        return [*read_edi(lines, stem)] if is_edi(lines) else read_table(text_grid(lines), stem)
    grids = workbook_grids(content)
    if len(grids) == 1:
        return read_table(grids[0], stem)
    sites: list[Site] = []
    for grid in (grid for grid in grids if grid.rows):
        sheet = plain(grid.sheet)
        for site in read_table(grid, sheet):
            name = sheet if site.station == sheet else f"{sheet} {site.station}"
            sites.append(replace(site, station=name))
    if not sites:
        raise InputError("the sheets have headers but no rows of numbers")
    return sites
