"""`emscope strike`: the strike and dimensionality of MT sites."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.inputs import Inputs
from dashboard.cli.output import AsJson, json_text, print_table, warn


def strike(
    files: Annotated[
        list[Path], typer.Argument(help="MT sites with the full tensor, or a saved scenario.")
    ],
    shortest: Annotated[float, typer.Option(help="The shortest period to use, in s.")] = 0.0,
    longest: Annotated[float, typer.Option(help="The longest period to use, in s.")] = math.inf,
    floor: Annotated[
        float, typer.Option(help="The least error, as a fraction of the largest element.")
    ] = 0.0,
    as_json: AsJson = False,
    *,
    inputs: Inputs,
) -> None:
    """Find the strike of MT sites, and whether each is 1-D, 2-D or 3-D."""
    options = {"shortest": shortest, "longest": longest, "floor": floor}
    options = inputs.settings(options, _saved_options(inputs.scenario))
    sites = inputs.sites(lambda saved: saved.profile.line())
    found = emcore.tensor.estimate_strike(
        sites, periods=(options["shortest"], options["longest"]), floor=options["floor"]
    )
    summary = found.summary()
    if as_json:
        print(json_text(summary))
    else:
        _print(found, summary)
    for note in *found.warnings(), *found.notes:
        warn(note)


def _saved_options(scenario: Any) -> dict[str, Any]:
    if scenario is None:
        return {}
    page = scenario.overview
    return {"shortest": page.shortest, "longest": page.longest, "floor": page.floor_percent / 100}


def _print(found: "emcore.tensor.Strike", summary: dict[str, Any]) -> None:
    print(summary["finding"])
    bands = [["{:g} to {:g}".format(*b["periods_s"]), *_direction(b)] for b in summary["bands"]]
    print_table(["periods (s)", "strike (°)", "spread (°)"], bands, left=1)
    decades, rows = list(found.bands()), []
    for site, own, whole in zip(summary["sites"], found.decades, found.dimensionality, strict=True):
        marks = [(own[decade].mark if decade in own else "·").ljust(2) for decade in decades]
        rows.append([site["station"], str(whole), " ".join(marks), *_direction(site)])
    print_table(["station", "dimensions", "by decade", "strike (°)", "spread (°)"], rows, left=3)
    print("By decade: the dimensions that the data need. + means that errors could hide more.")


def _direction(found: dict[str, Any]) -> list[str]:
    if not found["strike_is_preferred"]:
        return ["none", ""]
    return [f"{found['strike_deg']:z.0f}", f"{found['strike_spread_deg']:.0f}"]
