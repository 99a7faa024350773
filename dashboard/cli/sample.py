"""`emscope sample`: the posterior of a layered earth."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import emcore
from dashboard.cli.batch import invert_each
from dashboard.cli.destinations import in_own_folders
from dashboard.cli.inputs import Inputs
from dashboard.cli.options import (
    Component,
    Cull,
    Floor,
    Force,
    Form,
    Report,
    Rotation,
    Scheduler,
    Sites,
    check_cluster,
    numbers,
    option,
    two_numbers,
)
from dashboard.cli.output import AsJson, json_text, print_table, warn, write_files
from dashboard.cli.sampler import Sampler, posterior_paths, soundings_at_once, stopping_on_interrupt
from dashboard.cli.soundings import joint_soundings, saved_choices, sounding_of
from dashboard.reports.figure_settings import FigureSettings
from emcore.checks import InputError

if TYPE_CHECKING:
    from dashboard.reports.posterior.answers import Question
    from dashboard.reports.posterior.outputs import PosteriorOutputs

_INTERRUPTED = 130  # the shell's status for Ctrl-C
_COLUMNS = ("rms", "r_hat", "effective_size", "steps", "converged")


def sample(
    files: Annotated[
        list[Path],
        typer.Argument(help="Files, folders or a scenario. Several are sampled jointly."),
    ],
    each: Annotated[
        bool, option("Data", "Sample each sounding alone, into its own folder in --out.", "--each")
    ] = False,
    site: Sites = None,
    component: Component = None,
    rotation: Rotation = None,
    floor: Floor = None,
    cull: Cull = None,
    form: Form = "log",
    against_exact: Annotated[
        bool,
        option("Data", "For MT and CSEM: sample in real-imag too, and compare.", "--against-exact"),
    ] = False,
    layers: Annotated[
        str, option("Prior", "How many, with the half-space: a range, or fixed.", metavar="N[,N]")
    ] = "2,20",
    depth: Annotated[
        str | None,
        option("Prior", "Of interfaces, in m. By default from the data.", metavar="TOP,BOTTOM"),
    ] = None,
    resistivity: Annotated[
        str | None, option("Prior", "In Ω·m. By default from the data.", metavar="LOW,HIGH")
    ] = None,
    error_scale: Annotated[
        bool, option("Prior", "Sample a factor on all the errors too.", "--error-scale")
    ] = False,
    scale_range: Annotated[
        str | None, option("Prior", "Of that factor; by default 0.2,10.", metavar="LOW,HIGH")
    ] = None,
    use_data: Annotated[
        bool, option("Prior", "Without the data, it samples the prior.", "--data/--no-data")
    ] = True,
    sea_resistivity: Annotated[
        float, option("Prior", "Of the sea over a CSEM gather, which is fixed.", metavar="OHM_M")
    ] = 0.3,
    between: Annotated[
        str | None,
        option("Question", "An interval in m, for its conductance.", metavar="TOP,BOTTOM"),
    ] = None,
    under: Annotated[
        float | None, option("Question", "How likely is it to be under this?", metavar="OHM_M")
    ] = None,
    seed: Annotated[int, option("Run", "The same one gives the same draws.")] = 0,
    max_steps: Annotated[
        int | None,
        option("Run", "Of each chain; by default 400,000, or a million for TEM or CSEM."),
    ] = None,
    max_seconds: Annotated[float | None, option("Run", "A limit of time, for each run.")] = None,
    workers: Annotated[
        int | None, option("Run", "Threads for TEM and CSEM; by default one for each core.")
    ] = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None,
        typer.Option(
            help="A folder for posterior.nc, result.json and the tables; or one NAME.nc, .csv, "
            ".json, .html, .png, .svg or .pdf."
        ),
    ] = None,
    report: Report = None,
    plot: Annotated[Path | None, typer.Option(help="A picture: .png, .svg or .pdf.")] = None,
    force: Force = False,
    as_json: AsJson = False,
    *,
    inputs: Inputs,
    look: FigureSettings,
) -> None:
    """Draw the layered earths that fit the data. Ctrl-C stops, and keeps what there is."""
    scenario = inputs.scenario
    choices = {"component": component, "rotation": rotation, "floor": floor}
    choices = inputs.settings(choices, saved_choices(scenario))
    settings: dict[str, Any] = {
        "form": form,
        "cull": cull,
        "layers": numbers("--layers", layers, "3 or 2,20"),
        "depth": numbers("--depth", depth, "1,1000"),
        "resistivity": numbers("--resistivity", resistivity, "1,1e4"),
        "error_scale": error_scale,
        "use_data": use_data,
        "sea_resistivity": sea_resistivity,
        "seed": seed,
        "max_steps": max_steps,
        "max_seconds": max_seconds,
        "workers": workers,
    }
    settings = inputs.settings(settings, scenario.sampling_settings() if scenario else {})
    if scale_range:
        settings["error_scale"] = numbers("--scale-range", scale_range, "0.5,5")
    if each or site:  # these take sites of the project, which lie under no synthetic sea
        settings.pop("sea_depth", None)
    emcore.SamplingSettings(**settings)  # which refuses now, and not once for each sounding
    check_cluster(scheduler)
    at_once = soundings_at_once(scheduler) if each else 1
    sampler = Sampler(
        settings,
        _question(between, under, scenario),
        against_exact or bool(scenario and scenario.posterior.against_exact),
        look,
        scheduler,
        shows_progress=at_once == 1,
    )

    paths_of = partial(posterior_paths, inputs=files, force=force)

    def solve_alone(one: Any) -> "PosteriorOutputs":
        return sampler.outputs([sounding_of(one, choices, is_saved=scenario is not None)])

    with stopping_on_interrupt(sampler):
        if each:
            paths_for = in_own_folders(out, report, plot, paths_of)
            invert_each(
                inputs, site or [], solve_alone, paths_for, as_json, _COLUMNS, workers=at_once
            )
        else:
            paths = paths_of(out, report, plot)
            soundings, sites = joint_soundings(inputs, site or [], choices)
            truth = scenario.true_ground() if scenario and not sites else None
            _deliver(sampler.outputs(soundings, truth), paths, as_json)
    if sampler.failure:
        raise InputError(f"{sampler.failure}. Any draws up to then are kept")
    if sampler.is_stopped:
        inputs.finish()
        raise typer.Exit(_INTERRUPTED)


def _question(between: str | None, under: float | None, scenario: Any) -> "Question | None":
    """A scenario's stands in for what is left out."""
    from dashboard.reports.posterior.answers import Question

    depths = None if between is None else two_numbers("--between", between, "20,40")
    if scenario:
        top, bottom, saved_under = scenario.posterior.question()
        depths = depths or (top, bottom)
        under = saved_under if under is None else under
    if depths is None and under is not None:
        raise InputError("--under needs an interval, such as --between 20,40")
    return Question(*depths, under) if depths else None


def _deliver(outputs: "PosteriorOutputs", paths: dict[str, Path], as_json: bool) -> None:
    write_files(outputs.contents(paths))
    summary = outputs.summary
    if as_json:
        print(json_text(summary), flush=True)
    else:
        columns = [summary[key] for key in ("depth_m", "p05_ohm_m", "p50_ohm_m", "p95_ohm_m")]
        rows = list(zip(*columns, strict=True))[::2]
        print_table(["depth (m)", "5 % (Ω·m)", "median (Ω·m)", "95 % (Ω·m)"], rows)
        print(summary["message"], *outputs.findings, sep="\n", flush=True)
    for note in (*summary["notes"], *summary["warnings"]):
        warn(note)
    if len(summary["data"]) > 1:
        warn(f"Each earth fits all {len(summary['data'])} soundings. --each takes them apart.")
    if outputs.exact and not outputs.exact.posterior.converged:
        warn(f"The exact form's run: {outputs.exact.posterior.message}")
    if as_json and not summary["converged"]:
        warn(summary["message"])
