from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.output import warn, write_files
from dashboard.cli.results import Force, check_free
from emcore._checks import check_choice


def convert(
    files: Annotated[list[Path], typer.Argument(help="In any format that emscope reads.")],
    to: Annotated[str, typer.Option(help="edi, mare2dem or modem.")],
    out: Annotated[Path, typer.Option(help="The file; or for EDI, a folder with a file a site.")],
    force: Force = False,
    *,
    assume: dict[str, Any],
) -> None:
    """Write MT sites or CSEM gathers in another format."""
    from emcore.io.writing import codes, mt_sites

    check_choice(to := to.lower(), "the format", ("edi", "mare2dem", "modem"))
    sites = [site for file in files for site in emcore.read_sites(file, **assume)]
    if to != "edi":
        contents = {out: (emcore.modem_text if to == "modem" else emcore.mare2dem_text)(sites)}
    elif out.suffix.lower() == ".edi" and sites[1:]:
        raise emcore.InputError(f"there are {len(sites)} sites: give a folder for --out")
    else:
        paths = (
            [out]
            if out.suffix.lower() == ".edi"
            else [out / f"{code}.edi" for code in codes(sites)]
        )
        contents = dict(zip(paths, map(emcore.edi_text, mt_sites(sites, "EDI")), strict=True))
    check_free(contents, files, force)
    write_files(contents)
    for site in sites:
        for note in (
            site.standardised().assumptions() if isinstance(site, emcore.MTSite) else site.notes
        ):
            warn(f"{site.station}: {note}")
    if to == "mare2dem":
        warn("The format is 2-D: of an MT site it keeps only Zxy, Zyx and Ty.")
