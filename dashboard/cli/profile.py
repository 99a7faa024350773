"""`emscope profile`: a 2-D section under a line of MT sites."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.advice import with_advice
from dashboard.cli.destinations import deliver, output_paths
from dashboard.cli.inputs import Inputs
from dashboard.cli.options import (
    Force,
    Form,
    Layers,
    Norm,
    Out,
    Plot,
    Report,
    Robust,
    Scheduler,
    Start,
    Target,
    aim,
    check_cluster,
    option,
)
from dashboard.cli.output import AsJson, warn
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.outputs import SECTION_FILES, Outputs
from emcore.checks import check_choice
from emcore.steps import finish

_SEA = {"auto": None, "yes": True, "no": False}
_OF_THE_LINE = (
    "strike",
    "floor",
    "tipper_floor",
    "periods_a_decade",
    "periods",
    "mask_wild_phases",
)
_OF_THE_GROUND = ("flat", "topography", "sea", "sea_resistivity", "dipoles")


def profile(
    files: Annotated[list[Path], typer.Argument(help="Sites with positions, or a saved scenario.")],
    strike: Annotated[
        str | None,
        option(
            "Data",
            "Degrees east of north, or auto for the data's own. By default square to the line.",
            metavar="DEGREES|auto",
        ),
    ] = None,
    modes: Annotated[str, option("Data", "Any of TE, TM and tipper, with commas.")] = "TE,TM",
    floor: Annotated[float, option("Data", "The least error, as a fraction of |Z|.")] = 0.05,
    tipper_floor: Annotated[float, option("Data", "The tipper's least error.")] = 0.03,
    periods_a_decade: Annotated[float, option("Data", "Thin the periods to this many.")] = 3,
    periods: Annotated[
        tuple[float, float] | None, option("Data", "Use only these, in s.", metavar="FROM TO")
    ] = None,
    mask_wild_phases: Annotated[
        bool, option("Data", "Leave out data with phases outside 0 to 90°.", "--mask-wild-phases")
    ] = False,
    flat: Annotated[
        bool, option("Ground", "Take the ground as level, with no sea.", "--flat/--no-flat")
    ] = False,
    topography: Annotated[
        Path | None, option("Ground", "A table of elevations, to use in place of the sites'.")
    ] = None,
    sea: Annotated[
        str,
        option(
            "Ground",
            "Whether ground below 0 m is under a sea. With auto, if it is lower than any land.",
            metavar="auto|yes|no",
        ),
    ] = "auto",
    sea_resistivity: Annotated[float, option("Ground", "It is held.", metavar="OHM_M")] = 0.3,
    dipoles: Annotated[
        str, option("Ground", "How the electric dipoles lay.", metavar="slope|level")
    ] = "slope",
    form: Form = "log",
    start: Start = None,
    target: Target = "1",
    norm: Norm = "l2",
    robust: Robust = False,
    layers: Layers = None,
    finer_rows: Annotated[
        int | None,
        option("Model", "Cut each thick row into 1 to 4. By default 2, or with --layers 1."),
    ] = None,
    horizontal_weight: Annotated[
        float | None,
        option("Model", "Of smoothing across, against down. By default 3, or with --layers 1."),
    ] = None,
    shifts: Annotated[bool, option("Model", "Solve for static shifts.", "--shifts")] = False,
    refinement: Annotated[float, option("Model", "Of the mesh: 0.5 is coarse, 2 fine.")] = 1.0,
    method: Annotated[str, option("Model", "occam, or nlcg for conjugate gradients.")] = "occam",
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
    """Find the smoothest 2-D section that fits a line of MT sites."""
    from emcore.tensor.profile import profile_on_strike

    check_choice(method, "the method", ("occam", "nlcg"))
    check_choice(sea, "--sea", _SEA)
    if flat and (topography or sea == "yes"):
        raise emcore.InputError("--flat has no topography and no sea: leave out one of them")
    read = [*inputs.paths, topography] if topography else inputs.paths
    paths = output_paths(out, report, plot, read, force, SECTION_FILES)
    saved = _saved_options(inputs.scenario, with_table=not (topography or flat))
    if topography or sea == "yes":  # these ask for relief, even of a scenario that was flat
        saved.pop("flat", None)
    options = inputs.settings(
        {
            "strike": _strike(strike),
            "flat": flat,
            "topography": emcore.read_topography(topography) if topography else [],
            "sea": _SEA[sea],
            "sea_resistivity": sea_resistivity,
            "dipoles": dipoles,
            "finer_rows": finer_rows,
            "horizontal_weight": horizontal_weight,
            "modes": modes,
            "floor": floor,
            "tipper_floor": tipper_floor,
            "periods_a_decade": periods_a_decade,
            "periods": periods or (0, math.inf),
            "mask_wild_phases": mask_wild_phases,
            "method": method,
            "form": form,
            "start": start,
            **aim(target, norm, robust),
            "shifts": shifts,
        },
        saved,
    )
    words = options.pop("modes").upper().replace("TIPPER", "tipper").split(",")
    line = {name: options.pop(name) for name in _OF_THE_LINE + _OF_THE_GROUND}
    sites = _line(inputs)
    check_cluster(scheduler)
    data = profile_on_strike(
        sites,
        components=list(dict.fromkeys(word.strip() for word in words)),
        refinement=refinement,
        scheduler=scheduler,
        **line,
    )
    warn(data.notes[0])  # the strike and length, while there is still time to stop
    for warning in data.warnings:
        warn(warning)
    invert = emcore.nlcg_steps if options.pop("method") == "nlcg" else emcore.occam_steps
    steps = invert(data, layers=layers, **options)
    result = finish(
        steps, lambda i: warn(f"Iteration {i.number}: rms {i.rms:.3f}, roughness {i.roughness:.2f}")
    )
    deliver(
        with_advice(Outputs.of(result), result, sites, floor=line["floor"]), paths, as_json, look
    )


def _strike(words: str | None) -> float | str | None:
    if words is None:
        return None
    if words.lower() == "auto":
        return "auto"
    try:
        return float(words)
    except ValueError:
        raise emcore.InputError(f"--strike takes a number or auto, not {words[:30]!r}") from None


def _line(inputs: Inputs) -> list[Any]:
    from emcore.field.profile import check_site

    sites = []
    for file in inputs.read(lambda saved: saved.profile.line()):
        for site in file.sites:
            with inputs.going_on(file.path.name):
                sites.append(check_site(site))
    inputs.require(sites)
    return sites


def _saved_options(scenario: Any, with_table: bool) -> dict[str, Any]:
    if scenario is None:
        return {}
    page = scenario.profile
    return page.line_keywords(with_table) | {
        **page.smoothing(),
        "modes": ",".join(page.modes()),
        "method": page.method,
        "form": scenario.form.form(),
        "start": page.start,
        **scenario.inversion.aim(),
        "shifts": page.shifts,
    }
