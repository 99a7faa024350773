from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.output import warn, write_files
from dashboard.cli.results import Force, check_free
from emcore._checks import check_choice

_TWO_D = "The format is 2-D, so it keeps only Zxy, Zyx and Ty."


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
    concerned: dict[str, list[str]] = {}
    for site in sites:
        is_mt = isinstance(site, emcore.MTSite)
        notes = site.standardised().assumptions() if isinstance(site, emcore.MTSite) else site.notes
        for note in [*notes, *[_TWO_D] * (is_mt and to == "mare2dem")]:
            concerned.setdefault(note, []).append(site.station)
    for note, names in concerned.items():
        warn(f"{', '.join(names) if len(names) < 5 else f'{len(names)} sites'}: {note}")
