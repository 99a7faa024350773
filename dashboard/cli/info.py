from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.output import AsJson, json_text, print_table, warn


def info(
    files: Annotated[list[Path], typer.Argument(help="MT, VES or CSEM data, in any format.")],
    as_json: AsJson = False,
    *,
    assume: dict[str, Any],
) -> None:
    """Show what files hold: on their own axes, and with no error floor."""
    sites = [site.summary() for file in files for site in emcore.read_sites(file, **assume)]
    if as_json:
        print(json_text({"sites": sites}))
    for site in sites:
        if not as_json:
            columns = {name: values for name, values in site.items() if isinstance(values, list)}
            place = f" at {site['lat']:.5f}, {site['lon']:.5f}" if _has_position(site) else ""
            print(f"{site['station']}: {site['method']} sounding{place}")
            print_table(list(columns), zip(*columns.values(), strict=True))
        for note in site["notes"]:
            warn(f"{site['station']}: {note}")


def _has_position(site: dict[str, object]) -> bool:
    return site.get("lat") is not None and site.get("lon") is not None
