"""`emscope convert`: sites in another format."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import emcore
from dashboard.cli.destinations import check_free
from dashboard.cli.inputs import Inputs
from dashboard.cli.options import Force
from dashboard.cli.output import warn, warn_about_sites, write_files
from emcore.checks import InputError, check_choice, check_range

if TYPE_CHECKING:
    from emcore.field.site import Site


def convert(
    files: Annotated[list[Path], typer.Argument(help="In any format that emscope reads.")],
    to: Annotated[
        str, typer.Option(help="edi, mare2dem or modem; csv for TEM; geojson for positions.")
    ],
    out: Annotated[Path, typer.Option(help="The file; or for EDI, a folder with a file a site.")],
    force: Force = False,
    strike: Annotated[
        float | None,
        typer.Option(
            help="The azimuth of x, in degrees east of north. For MARE2DEM, by default square to "
            "the line of sites; for EDI, each site's own axes."
        ),
    ] = None,
    *,
    inputs: Inputs,
) -> None:
    """Write MT sites, CSEM gathers or TEM soundings in another format."""
    from dashboard.reports.data_files import WRITERS

    to = to.lower()
    check_choice(to, "the format", [*WRITERS, "geojson"])
    if to == "geojson":
        _convert_to_geojson(out, force, inputs)
        return
    if strike is not None:
        check_range(strike, "the strike (degrees)", -360, 360)
    sites = inputs.sites(partial(_writable, WRITERS[to].methods))
    suitable = [name for name, writer in WRITERS.items() if writer.takes(sites[:1])]
    if suitable and not any(WRITERS[to].takes([site]) for site in sites):
        raise InputError(
            f"{to} cannot hold {sites[0].method} data, such as {sites[0].station}: "
            f"use --to {' or '.join(suitable)}"
        )
    if to == "edi":
        _convert_to_edi(sites, out, strike, force, inputs)
        return

    written = WRITERS[to].write(sites, strike)
    for cause in written.left_out:
        inputs.refuse(InputError(cause))
    check_free([out], files, force)
    write_files({out: written.text})
    warn_about_sites((site.station, site.assumptions()) for site in sites)
    for note in written.notes:
        warn(note)
    if to != "mare2dem" and strike is not None:
        warn(f"Not for {'ModEM' if to == 'modem' else 'CSV'} files: --strike.")


def _convert_to_geojson(out: Path, force: bool, inputs: Inputs) -> None:
    from dashboard.reports.site_names import printed_names
    from emcore.io.geojson import sites_geojson

    check_free([out], inputs.paths, force)
    project = emcore.Project({str(file.path): file.sites for file in inputs.read()})
    inputs.require(project.names)
    names = printed_names(project)
    written = sites_geojson({shown: project.site(name) for name, shown in names.items()})
    write_files({out: written.text})
    for note in written.notes:
        warn(note)


def _convert_to_edi(
    sites: "list[Site]", out: Path, strike: float | None, force: bool, inputs: Inputs
) -> None:
    from emcore.io.formats.edi.writer import write_edi
    from emcore.io.formats.writing import codes

    if out.suffix.lower() != ".edi":
        paths = [out / f"{code}.edi" for code in codes(sites)]
    elif sum(isinstance(site, emcore.MTSite) for site in sites) > 1:
        raise InputError(f"there are {len(sites)} sites: give a folder for --out")
    else:
        paths = [out] * len(sites)  # all but one are refused
    contents = {}
    notes = []
    for site, path in zip(sites, paths, strict=True):
        with inputs.going_on():
            written = write_edi(site, strike)
            contents[path] = written.text
            notes.append((site.station, site.assumptions() + written.notes))
    check_free(contents, inputs.paths, force)
    write_files(contents)
    warn_about_sites(notes)


def _writable(methods: tuple[str, ...], scenario: Any) -> list[str]:
    """A project mixes methods, and only those of its sites are taken that the format holds."""
    project = scenario.project.current()
    names = [name for name in project.names if project.as_read(name).method in methods]
    if others := [name for name in project.names if name not in names]:
        warn(f"This format cannot hold {', '.join(others)}.")
    return names
