"""`emscope sweep`: inversions over a grid of settings."""

from contextlib import closing
from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.destinations import check_free
from dashboard.cli.inputs import Inputs
from dashboard.cli.options import Force, Scheduler
from dashboard.cli.output import warn, write_files
from emcore.io.limits import MAX_FILE_BYTES, read_bytes
from emcore.wording import counted

_WORDS = {
    "synthetic": "synthetic data",
    "data": "the scenario's data",
    "files": "the files",
    "profile": "the profile",
}


def sweep(
    out: Annotated[Path, typer.Option(help="NAME.nc for NetCDF, or NAME.csv for a row a run.")],
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="A saved scenario; and data files, whose soundings are each inverted."),
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=A,B", help="Such as noise=0.01,0.05 or survey.periods=10,30."),
    ] = None,
    repeats: Annotated[int | None, typer.Option(help="Draws of the noise. By default 1.")] = None,
    profile: Annotated[
        bool,
        typer.Option("--profile", help="Invert the Profile page's data; by default our coast's."),
    ] = False,
    workers: Annotated[int | None, typer.Option(help="By default one for each core.")] = None,
    scheduler: Scheduler = None,
    force: Force = False,
    *,
    inputs: Inputs,
) -> None:
    """Invert over a grid of settings. If it is stopped, the same command resumes it."""
    from dashboard.models import Scenario, scenario_sweep, settings

    if out.suffix.lower() not in (".nc", ".csv"):
        raise emcore.InputError(f"--out takes a name that ends in .nc or .csv, not {out.name}")
    check_free([out], inputs.paths, force)
    scenario, is_saved = inputs.scenario or Scenario(), inputs.scenario is not None
    data = _contents(inputs)
    pairs = [each.partition("=")[::2] for each in vary or []]
    source = "data" if is_saved and scenario.data.source == "files" else "synthetic"
    if not (vary or data or profile):
        pairs, source = scenario.sweep.varied(), scenario.sweep.source
        repeats = scenario.sweep.repeats if repeats is None and source == "synthetic" else repeats
    elif is_saved and not repeats and not any(_is_synthetic(scenario, name) for name, _ in pairs):
        source = "data"
    for_sites = _assume(scenario, data, inputs.assume, profile)
    if profile and data:
        with inputs.going_on():
            scenario.profile.add_files(data)
        inputs.require(scenario.profile.chosen)
        inputs.place_in(scenario)
    journal = out.with_name(f"{out.name}.partial")
    if profile:
        source = "profile"
    elif data:
        source = "files"
    runs = scenario_sweep(
        scenario,
        settings.parse_grid(scenario, pairs),
        repeats=1 if repeats is None else repeats,
        source=source,
        files=data,
        journal=journal,
        assume=for_sites,
    )
    warn(f"{counted(len(runs), 'run')} on {_WORDS[source]}.")
    _run(runs, workers, scheduler)
    dataset = runs.dataset()
    errors = [error for error in dataset["error"].values.flat if error]
    if len(errors) == len(runs):
        journal.unlink()
        raise emcore.InputError(f"every run failed. The first: {errors[0]}")
    write = emcore.sweep.csv_text if out.suffix.lower() == ".csv" else emcore.sweep.netcdf_bytes
    write_files({out: write(dataset)})
    journal.unlink()
    print(f"{int(dataset['converged'].sum())} of {len(runs)} runs converged; {len(errors)} failed.")
    for error in list(dict.fromkeys(errors))[:5]:
        warn(f"{errors.count(error)} failed: {error}")
    if source == "files":
        _name_bad_files(dataset, inputs)


def _assume(
    scenario: Any, data: dict[str, bytes], assume: dict[str, Any], profile: bool
) -> dict[str, Any]:
    """Returns those of TEM, which a scenario keeps only with its sites."""
    from dashboard.models import settings
    from emcore.field.tem.settings import TEM_SETTINGS

    given = dict(assume)
    if given and profile:
        raise emcore.InputError("--profile takes files as they are: emscope convert can mend them")
    if (columns := given.pop("columns", None)) is not None:
        scenario.data.change(columns=dict.fromkeys(data or scenario.project.files, columns))
    for_sites = {name: given.pop(name) for name in TEM_SETTINGS if name in given}
    settings.apply(
        scenario, {f"data.{name}": value for name, value in given.items()}, in_profile=False
    )
    return for_sites


def _is_synthetic(scenario: Any, name: str) -> bool:
    from dashboard.models import settings
    from emcore.field.tem.settings import TEM_SETTINGS

    if name.strip() in TEM_SETTINGS:
        return False
    return settings.locate(scenario, name.strip())[0] in ("stack", "survey", "noise")


def _contents(inputs: Inputs) -> dict[str, bytes]:

    contents: dict[str, bytes] = {}
    for path in inputs.data_paths:
        with inputs.going_on():
            name = str(path) if path.name in contents else path.name
            contents[name] = read_bytes(path, MAX_FILE_BYTES)
    if inputs.data_paths and not contents:
        inputs.finish()
    return contents


def _name_bad_files(dataset: Any, inputs: Inputs) -> None:
    """Those of which no run could be done."""
    for name in dataset["sounding"].values.tolist():
        errors = dataset["error"].sel(sounding=name).values.ravel().tolist()
        if all(errors):
            inputs.refuse(emcore.InputError(errors[0]), "" if errors[0].startswith(name) else name)


def _run(runs: "emcore.sweep.Sweep", workers: int | None, scheduler: str | None) -> None:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    if runs.outcomes:
        warn(f"Resuming, with {len(runs.outcomes)} done.")
    bar = Progress(
        *Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True)
    )
    try:
        with bar, closing(runs.steps(workers, scheduler)) as steps:
            task = bar.add_task("Inverting", total=len(runs), completed=len(runs.outcomes))
            for done in steps:
                bar.update(task, completed=done)
    except KeyboardInterrupt:
        warn(f"Stopped, with {len(runs.outcomes)} runs kept. The same command resumes.")
        raise typer.Exit(130) from None
