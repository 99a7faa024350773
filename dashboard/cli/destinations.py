"""Where the files of a result go, and their delivery."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import emcore
from dashboard.cli.output import json_text, warn, write_files
from dashboard.reports.figure_settings import PICTURES, FigureSettings
from dashboard.reports.outputs import Outputs

PathsOf = Callable[[Path | None, Path | None, Path | None], dict[str, Path]]  # out, report, plot

_IN_A_FOLDER = {
    "model": "model.csv",
    "response": "response.csv",
    "summary": "result.json",
    "layers": "layers.csv",
    "section": "section.csv",
    "netcdf": "section.nc",
}
_BY_SUFFIX = {"json": "summary", "html": "report", "nc": "netcdf"} | {k: k for k in PICTURES}


def output_paths(
    out: Path | None,
    report: Path | None,
    plot: Path | None,
    inputs: list[Path],
    force: bool,
    extras: Sequence[str] = (),
) -> dict[str, Path]:
    """Where each output will go. Refuses now, not after the work.

    `extras` are the files that only this kind of result has: "layers", "section" or "netcdf".
    """
    paths = {} if out is None else _named_by(out, extras)
    if plot and plot.suffix.lower()[1:] not in PICTURES:
        raise emcore.InputError(
            f"--plot takes a name that ends in .png, .svg or .pdf, not {plot.name}"
        )
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise emcore.InputError(f"--report takes a name that ends in .html, not {report.name}")
    if report:
        paths["report"] = report
    if plot:
        paths |= _named_by(plot)
    if len({path.resolve() for path in paths.values()}) < len(paths):
        raise emcore.InputError("two of the outputs have the same name")
    check_free(paths.values(), inputs, force)
    return paths


def _named_by(out: Path, extras: Sequence[str] = ()) -> dict[str, Path]:
    suffix = out.suffix.lower()[1:]
    if suffix == "nc" and "netcdf" not in extras:
        raise emcore.InputError(f"only a section is written as NetCDF, so not {out.name}")
    if suffix in _BY_SUFFIX:
        return {_BY_SUFFIX[suffix]: out}
    files = {name: _IN_A_FOLDER[name] for name in ("model", "response", "summary", *extras)}
    if suffix != "csv":
        return {name: out / file for name, file in files.items()}
    beside = {
        name: f"{out.stem}-{file.replace('.csv', out.suffix)}" for name, file in files.items()
    }
    return {name: out.parent / file for name, file in beside.items()} | {"model": out}


def in_own_folders(
    out: Path | None, report: Path | None, plot: Path | None, paths_of: PathsOf
) -> Callable[[str], dict[str, Path]]:
    """For `--each`: from a sounding's name to its outputs, in a folder of that name in `out`."""
    if (report or plot) and not out:
        raise emcore.InputError("with --each, --report and --plot need an --out folder")

    def paths_for(name: str) -> dict[str, Path]:
        if out is None:
            return {}
        folder = out / name
        return paths_of(folder, report and folder / report.name, plot and folder / plot.name)

    return paths_for


def check_free(paths: Iterable[Path], inputs: list[Path], force: bool) -> None:
    for path in paths:
        if any(path.resolve() == file.resolve() for file in inputs):
            raise emcore.InputError(f"{path} would replace the data themselves")
        if path.exists() and not force:
            raise emcore.InputError(
                f"{path} exists: choose another name, or replace it with --force"
            )


def deliver(outputs: Outputs, paths: dict[str, Path], as_json: bool, look: FigureSettings) -> None:
    contents = replace(outputs, look=look).contents(paths)
    write_files(contents)
    if len(contents) < len(paths):
        warn("Only one MT sounding has a model of sheets, so none is written.")
    summary = outputs.summary
    print(json_text(summary) if as_json else summary["message"], flush=True)
    for note in summary["notes"]:
        warn(note)
    if as_json and not summary["converged"]:
        warn(summary["message"])
