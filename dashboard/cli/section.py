"""`emscope section`: layered models along a line."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import emcore
from dashboard.cli.destinations import deliver, output_paths
from dashboard.cli.inputs import Inputs
from dashboard.cli.options import (
    Component,
    Floor,
    Force,
    Form,
    Out,
    Plot,
    Report,
    Robust,
    Rotation,
    Scheduler,
    Start,
    check_cluster,
    option,
)
from dashboard.cli.output import AsJson, print_table, warn
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.outputs import Outputs
from emcore.steps import finish

if TYPE_CHECKING:
    from emcore.inversion.line.layout import LineLayout
    from emcore.inversion.line.run import Progress
    from emcore.io.boreholes.reader import LogTable

_LATERAL = 1.0  # emcore's own default, which is not imported until the command runs
_OF_THE_DATA = ("floor", "component", "rotation")
_HEADINGS = ("site", "distance (m)", "elevation (m)", "rms", "alone", "sees to (m)", "tied")
_KEYS = ("station", "distance_m", "elevation_m", "rms", "rms_alone", "depth_of_investigation_m")


def section(
    files: Annotated[list[Path], typer.Argument(help="Soundings, folders, or a saved scenario.")],
    lateral: Annotated[
        float, option("Ties", "Their weight; 0 inverts each site alone.", metavar="WEIGHT")
    ] = _LATERAL,
    tie: Annotated[
        str,
        option("Ties", "depth for layers that follow the surface, or elevation for level ones."),
    ] = "depth",
    spacing: Annotated[
        float | None,
        option("Ties", "The distance at which a tie has its weight, in m. By default the median."),
    ] = None,
    untie_odd: Annotated[
        bool,
        option("Ties", "Whether odd or bad soundings are left untied.", "--untie-odd/--tie-all"),
    ] = True,
    model: Annotated[str, option("Model", "smooth, blocky, or layers for a few.")] = "smooth",
    layers: Annotated[
        int | None, option("Model", "How many; by default 3 for a few.", metavar="N")
    ] = None,
    top: Annotated[float | None, option("Model", "The first interface, in m.")] = None,
    bottom: Annotated[float | None, option("Model", "The last interface, in m.")] = None,
    start: Start = None,
    target: Annotated[float, option("Model", "The line's misfit.", metavar="RMS")] = 1.0,
    known: Annotated[
        Path | None,
        option("Known", "A table of layers to hold: name, depth or top and bottom, resistivity."),
    ] = None,
    known_resistivity: Annotated[
        float | None,
        option("Known", "For a table with one depth for each site, as of a lake.", metavar="OHM_M"),
    ] = None,
    boreholes: Annotated[
        Path | None, option("Known", "A table of logs to draw: name, top, bottom, lithology.")
    ] = None,
    hold_logs: Annotated[
        bool, option("Known", "Hold those logs too, at the nearest sites.", "--hold-logs")
    ] = False,
    floor: Floor = None,
    component: Component = None,
    rotation: Rotation = None,
    form: Form = "log",
    robust: Robust = False,
    shifts: Annotated[bool, option("Data", "Solve for shifts of MN segments.", "--shifts")] = False,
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
    """Find layered models along a line of VES, TEM or MT soundings, tied to their neighbours."""
    boreholes = boreholes or inputs.logs(but_for=known)
    tables = [path for path in (known, boreholes) if path]
    paths = output_paths(out, report, plot, [*files, *tables], force, ["netcdf"])
    options = inputs.settings(
        {
            "lateral": lateral,
            "tie": tie,
            "spacing": spacing,
            "untie_odd": untie_odd,
            "model": model,
            "layers": layers,
            "top": top,
            "bottom": bottom,
            "start": start,
            "target": target,
            "known_resistivity": known_resistivity,
            "hold_logs": hold_logs,
            "floor": floor,
            "component": component,
            "rotation": rotation,
            "form": form,
            "robust": robust,
            "shifts": shifts,
        },
        _saved_options(inputs.scenario),
    )
    if (
        inputs.scenario
        and layers is None
        and options["model"] != inputs.scenario.line_section.model
    ):
        options["layers"] = None  # the saved number was for another kind of model
    check_cluster(scheduler)
    layout = _layout(inputs, boreholes, known, options)
    result = finish(layout.steps(scheduler=scheduler, **options), _Teller())
    outputs = Outputs.of_line(result, layout.boreholes)
    if not as_json:
        rows = outputs.summary["sites"]
        cells = [[*(row[key] for key in _KEYS), "yes" if row["tied"] else "no"] for row in rows]
        print_table(_HEADINGS, cells, left=1)
    deliver(outputs, paths, as_json, look)


def _layout(
    inputs: Inputs, logs_path: Path | None, known_path: Path | None, options: dict[str, Any]
) -> "LineLayout":
    """Takes out of `options` those that are not the inversion's."""
    from emcore.inversion.line.layout import LineLayout

    choices = {name: options.pop(name) for name in _OF_THE_DATA}
    hold_logs, resistivity = options.pop("hold_logs"), options.pop("known_resistivity")
    emcore.LineSettings(**options)  # refuses now, and not after the files are read
    tables = {path.resolve() for path in (logs_path, known_path) if path}
    inputs.data_paths = [path for path in inputs.data_paths if path.resolve() not in tables]
    page = inputs.scenario.line_section if inputs.scenario else None
    logs: LogTable | None
    if page and page.source == "example" and not (inputs.data_paths or page.project.files):
        warn("The scenario has no files, so the Section page's example is taken.")
        sites, logs, known = page.line_sites(), page.example_logs(), None
    else:
        sites = inputs.sites(lambda saved: saved.line.names())
        logs, known = (page.table("logs"), page.table("known")) if page else (None, None)
    logs = emcore.read_boreholes(logs_path) if logs_path else logs
    known = emcore.read_boreholes(known_path) if known_path else known
    if resistivity is not None and not (known or inputs.scenario):
        raise emcore.InputError("--known-resistivity needs a table of depths, given with --known")
    if hold_logs and not (logs or inputs.scenario):
        raise emcore.InputError("--hold-logs needs a table of logs, given with --boreholes")
    layout = LineLayout.of(sites, **choices)
    return layout.with_tables(logs, known, hold_logs, resistivity)


def _saved_options(scenario: Any) -> dict[str, Any]:
    if scenario is None:
        return {}
    page = scenario.line_section
    held = {"hold_logs": page.hold_logs, "known_resistivity": page.resistivity_of_known()}
    return page.keywords() | page.choices() | held


class _Teller:
    """Says how it goes, at each tenth of the work."""

    def __init__(self) -> None:
        self._tenth = 0

    def __call__(self, progress: "Progress") -> None:
        if (tenth := int(10 * progress.share)) != self._tenth:
            self._tenth = tenth
            warn(progress.text)
