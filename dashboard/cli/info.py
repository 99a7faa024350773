"""`emscope info`: what files hold."""

from pathlib import Path
from typing import Annotated, Any

import typer

from dashboard.cli.inputs import Inputs
from dashboard.cli.output import AsJson, json_text, print_table, warn_about_sites


def info(
    files: Annotated[
        list[Path], typer.Argument(help="MT, VES, TEM or CSEM data, or a saved scenario.")
    ],
    as_json: AsJson = False,
    *,
    inputs: Inputs,
) -> None:
    """Show what files hold: on their own axes, and with no error floor."""
    sites = [site.cleaned().summary() for site in inputs.sites()]
    if as_json:
        print(json_text({"sites": sites}))
    else:
        for site in sites:
            columns = {name: values for name, values in site.items() if isinstance(values, list)}
            print(f"{site['station']}: {site['method']} sounding{_place(site)}")
            print_table(list(columns), zip(*columns.values(), strict=True))
    warn_about_sites((site["station"], site["notes"]) for site in sites)


def _place(site: dict[str, Any]) -> str:
    place = ""
    if None not in (site["lat"], site["lon"]):
        place = f" at {site['lat']:.5f}, {site['lon']:.5f}"
    elif None not in (site.get("x_m"), site.get("y_m")):
        place = f" at x = {site['x_m']:z.2f} m, y = {site['y_m']:z.2f} m"
    if site["elevation_m"] is not None:
        place += f", elevation {site['elevation_m']:g} m"
    return place
