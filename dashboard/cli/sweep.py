from contextlib import closing
from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.output import warn, write_files
from dashboard.cli.results import Force, check_free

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
        typer.Option("--profile", help="Invert the Profile page's data; by default Figure 8's."),
    ] = False,
    workers: Annotated[int | None, typer.Option(help="By default one for each core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Of a Dask cluster to use instead.")
    ] = None,
    force: Force = False,
    *,
    assume: dict[str, Any],
) -> None:
    """Invert over a grid of settings. If it is stopped, the same command resumes it."""
    from dashboard.models import scenario_sweep, settings

    if out.suffix.lower() not in (".nc", ".csv"):
        raise emcore.InputError(f"--out takes a name that ends in .nc or .csv, not {out.name}")
    check_free([out], files or [], force)
    scenario, is_saved, data = _open(files or [])
    pairs = [each.partition("=")[::2] for each in vary or []]
    source = "data" if is_saved and scenario.data.source == "files" else "synthetic"
    if not (vary or data or profile):
        pairs, source = scenario.sweep.varied(), scenario.sweep.source
        repeats = scenario.sweep.repeats if repeats is None and source == "synthetic" else repeats
    elif is_saved and not repeats and not any(_is_synthetic(scenario, name) for name, _ in pairs):
        source = "data"
    _assume(scenario, data, assume, profile)
    if profile and data:
        scenario.profile.add_files(data)
    journal = out.with_name(f"{out.name}.partial")
    source = "profile" if profile else "files" if data else source
    runs = scenario_sweep(
        scenario,
        settings.parse_grid(scenario, pairs),
        repeats=1 if repeats is None else repeats,
        source=source,
        files=data,
        journal=journal,
    )
    warn(f"{len(runs)} run{'s' * (len(runs) > 1)} on {_WORDS[source]}.")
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


def _assume(scenario: Any, data: dict[str, bytes], assume: dict[str, Any], profile: bool) -> None:
    from dashboard.models import settings

    given = {name: value for name, value in assume.items() if value is not None}
    if given and profile:
        raise emcore.InputError("--profile takes files as they are: emscope convert can mend them")
    if (columns := given.pop("columns", None)) is not None:
        scenario.data.change(columns=dict.fromkeys(data or scenario.data.files, columns))
    settings.apply(
        scenario, {f"data.{name}": value for name, value in given.items()}, in_profile=False
    )


def _is_synthetic(scenario: Any, name: str) -> bool:
    from dashboard.models import settings

    return settings.locate(scenario, name.strip())[0] in ("stack", "survey", "noise")


def _open(files: list[Path]) -> tuple[Any, bool, dict[str, bytes]]:
    """The scenario, whether it came from a file, and the data files."""
    from dashboard.models.scenario import MAX_SCENARIO_BYTES, Scenario

    scenario, is_saved, data = Scenario(), False, {}
    for file in files:
        try:
            with file.open("rb") as opened:
                content = opened.read(MAX_SCENARIO_BYTES + 1)
        except OSError as error:
            raise emcore.InputError(f"{file}: {(error.strerror or '').lower()}") from None
        if file.suffix.lower() != ".json" and b"emscope-scenario" not in content[:200]:
            data[str(file) if file.name in data else file.name] = content
        elif is_saved:
            raise emcore.InputError("a sweep takes one scenario")
        else:
            try:
                scenario.load_json(content)
            except emcore.InputError as error:
                raise emcore.InputError(f"{file.name}: {error}") from None
            is_saved = True
    return scenario, is_saved, data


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
