from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.advice import with_advice
from dashboard.cli.inputs import Inputs
from dashboard.cli.output import AsJson, warn
from dashboard.cli.results import (
    Force,
    Form,
    Layers,
    Norm,
    Out,
    Plot,
    Report,
    Robust,
    Start,
    Target,
    aim,
    deliver,
    option,
    output_paths,
)
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.outputs import SECTION_FILES, Outputs
from emcore.checks import check_choice
from emcore.steps import finish

_OF_THE_LINE = ("strike", "floor", "tipper_floor", "periods_a_decade")


def profile(
    files: Annotated[list[Path], typer.Argument(help="Sites with positions, or a saved scenario.")],
    strike: Annotated[
        float | None, option("Data", "Degrees east of north. By default square to the line.")
    ] = None,
    modes: Annotated[str, option("Data", "Any of TE, TM and tipper, with commas.")] = "TE,TM",
    floor: Annotated[float, option("Data", "The least error, as a fraction of |Z|.")] = 0.05,
    tipper_floor: Annotated[float, option("Data", "The tipper's least error.")] = 0.03,
    periods_a_decade: Annotated[float, option("Data", "Thin the periods to this many.")] = 3,
    form: Form = "log",
    start: Start = None,
    target: Target = "1",
    norm: Norm = "l2",
    robust: Robust = False,
    layers: Layers = None,
    shifts: Annotated[bool, option("Model", "Solve for static shifts.", "--shifts")] = False,
    refinement: Annotated[float, option("Model", "Of the mesh: 0.5 is coarse, 2 fine.")] = 1.0,
    method: Annotated[str, option("Model", "occam, or nlcg for conjugate gradients.")] = "occam",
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
    check_choice(method, "the method", ("occam", "nlcg"))
    paths = output_paths(out, report, plot, files, force, SECTION_FILES)
    options = inputs.settings(
        {
            "strike": strike,
            "modes": modes,
            "floor": floor,
            "tipper_floor": tipper_floor,
            "periods_a_decade": periods_a_decade,
            "method": method,
            "form": form,
            "start": start,
            **aim(target, norm, robust),
            "shifts": shifts,
        },
        _saved_options(inputs.scenario),
    )
    words = options.pop("modes").upper().replace("TIPPER", "tipper").split(",")
    line = {name: options.pop(name) for name in _OF_THE_LINE}
    sites = _line(inputs)
    data = emcore.profile_data(
        sites,
        components=list(dict.fromkeys(word.strip() for word in words)),
        refinement=refinement,
        **line,
    )
    warn(data.notes[0])  # the strike and length, while there is still time to stop
    invert = emcore.nlcg_steps if options.pop("method") == "nlcg" else emcore.occam_steps
    steps = invert(data, layers=layers, **options)
    result = finish(
        steps, lambda i: warn(f"Iteration {i.number}: rms {i.rms:.3f}, roughness {i.roughness:.2f}")
    )
    deliver(
        with_advice(Outputs.of(result), result, sites, floor=line["floor"]), paths, as_json, look
    )


def _line(inputs: Inputs) -> list[Any]:
    from emcore.field.line import check_site

    sites = []
    for file in inputs.read(lambda saved: saved.profile.line()):
        for site in file.sites:
            with inputs.going_on(file.path.name):
                sites.append(check_site(site))
    inputs.require(sites)
    return sites


def _saved_options(scenario: Any) -> dict[str, Any]:
    if scenario is None:
        return {}
    page = scenario.profile
    return page.line_keywords() | {
        "modes": ",".join(page.modes()),
        "method": page.method,
        "form": scenario.form.form(),
        "start": page.start,
        **scenario.inversion.aim(),
        "shifts": page.shifts,
    }
