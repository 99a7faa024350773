"""`emscope invert`: a layered earth for one sounding or several."""

from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli import marquardt
from dashboard.cli.advice import with_advice
from dashboard.cli.batch import invert_each
from dashboard.cli.destinations import deliver, in_own_folders, output_paths
from dashboard.cli.inputs import Inputs
from dashboard.cli.options import (
    Component,
    Cull,
    Floor,
    Force,
    Form,
    Layers,
    Norm,
    Out,
    Plot,
    Report,
    Robust,
    Rotation,
    Scheduler,
    Sites,
    Start,
    Target,
    aim,
    check_cluster,
    option,
)
from dashboard.cli.output import AsJson, warn
from dashboard.cli.soundings import joint_soundings, saved_choices, sounding_of
from dashboard.cli.tables import print_result
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.layered import bound_outputs, fit_outputs
from dashboard.reports.outputs import Outputs
from emcore.checks import check_choice
from emcore.forward.numerics.kernels import without_compiling


def invert(
    files: Annotated[
        list[Path],
        typer.Argument(help="Files, folders or a scenario. Several are inverted jointly."),
    ],
    each: Annotated[
        bool, option("Data", "Invert each sounding alone, into its own folder in --out.", "--each")
    ] = False,
    site: Sites = None,
    component: Component = None,
    rotation: Rotation = None,
    floor: Floor = None,
    cull: Cull = None,
    form: Form = "log",
    start: Start = None,
    target: Target = "1",
    norm: Norm = "l2",
    robust: Robust = False,
    order: Annotated[int, option("Model", "Penalise first (1) or second (2) differences.")] = 1,
    layers: Layers = None,
    top: Annotated[float | None, option("Model", "The top interface.", metavar="M")] = None,
    bottom: Annotated[float | None, option("Model", "The bottom interface.", metavar="M")] = None,
    breaks: Annotated[
        list[float] | None,
        option("Model", "A depth at which the model may jump.", "--break", metavar="M"),
    ] = None,
    preferred: Annotated[
        float | None, option("Model", "A half-space to lean towards.", metavar="OHM_M")
    ] = None,
    sea_resistivity: Annotated[
        float, option("Model", "Of the sea over a CSEM gather.", metavar="OHM_M")
    ] = 0.3,
    shifts: Annotated[
        bool,
        option("Model", "Solve for the shifts of MN segments, and of MT against DC.", "--shifts"),
    ] = False,
    method: Annotated[
        str,
        option("Method", "occam, nlcg, marquardt (a few layers) or bound (the best possible fit)."),
    ] = "occam",
    resistivity: Annotated[
        str | None,
        option("Method", "Marquardt's start, such as 100,10,500. By default from Occam's model."),
    ] = None,
    thickness: Annotated[str, option("Method", "Its thicknesses, such as 5,40.")] = "",
    fix: Annotated[str, option("Method", "Values of that start to keep, such as r1,h2.")] = "",
    scheduler: Scheduler = None,
    out: Out = None,
    report: Report = None,
    plot: Plot = None,
    force: Force = False,
    as_json: AsJson = False,
    *,
    inputs: Inputs,
    look: FigureSettings,
) -> None:
    """Find the smoothest layered earth that fits the data."""
    check_choice(method, "the method", ("occam", "nlcg", "marquardt", "bound"))
    if (resistivity or thickness or fix) and not (resistivity and method == "marquardt"):
        raise emcore.InputError(
            "--resistivity, --thickness and --fix go together, with --method marquardt"
        )
    if resistivity and layers:
        raise emcore.InputError("--resistivity sets the number of layers: leave out --layers")
    if scheduler and not each:
        raise emcore.InputError("--scheduler shares out the soundings of --each: give both")
    check_cluster(scheduler)
    scenario, is_saved = inputs.scenario, inputs.scenario is not None
    choices = {"component": component, "rotation": rotation, "floor": floor}
    choices = inputs.settings(choices, saved_choices(scenario))
    settings = {
        "form": form,
        "cull": cull,
        "start": start,
        **aim(target, norm, robust),
        "order": order,
        "layers": None if method == "marquardt" else layers,
        "shifts": shifts,
        "sea_resistivity": sea_resistivity,
        "top": top,
        "bottom": bottom,
        "breaks": breaks or (),
        "preferred": preferred,
    }
    settings = inputs.settings(settings, scenario.occam_settings() if scenario else {})
    if each or site:  # these take sites of the project, which lie under no synthetic sea
        settings.pop("sea_depth", None)

    def solve(datasets: list["emcore.Data"], sites: list[Any]) -> Outputs:
        result = (emcore.nlcg if method == "nlcg" else emcore.occam)(datasets, **settings)
        if method == "marquardt":
            found = marquardt.fit(result, layers, resistivity, thickness, fix)
            outputs = fit_outputs(result, found)
        else:
            outputs = bound_outputs(result) if method == "bound" else Outputs.of(result)
        return with_advice(replace(outputs, look=look), result, sites, **choices)

    if method in ("marquardt", "bound") and (
        start or top or bottom or breaks or preferred or order != 1 or norm != "l2"
    ):
        warn(f"The smooth model's options apply only to the Occam run that precedes {method}.")
    extras = ["layers"] if method == "marquardt" else []
    paths_of = partial(output_paths, inputs=files, force=force, extras=extras)

    def solve_alone(one: Any) -> Outputs:
        return solve([sounding_of(one, choices, is_saved)], [one])

    if each:
        paths_for = in_own_folders(out, report, plot, paths_of)
        invert_each(inputs, site or [], solve_alone, paths_for, as_json, scheduler=scheduler)
        return
    paths = paths_of(out, report, plot)
    soundings, sites = joint_soundings(inputs, site or [], choices)
    # A few layers take thousands of responses, and repay the wait for the compiled kernels.
    with without_compiling() if method in ("occam", "bound") else nullcontext():
        outputs = solve(soundings, sites)
    if not as_json:
        print_result(outputs)
    deliver(outputs, paths, as_json, look)
    if len(soundings) > 1:
        warn(f"One earth was fitted to all {len(soundings)} soundings. --each takes them apart.")
