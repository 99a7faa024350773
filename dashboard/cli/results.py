"""What the inverting commands share: options, and the report of a result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.output import json_text, warn, write_files
from dashboard.reports.figure_settings import PICTURES, FigureSettings
from dashboard.reports.outputs import Outputs

_IN_A_FOLDER = {
    "model": "model.csv",
    "response": "response.csv",
    "summary": "result.json",
    "layers": "layers.csv",
    "section": "section.csv",
    "netcdf": "section.nc",
}
_BY_SUFFIX = {"json": "summary", "html": "report", "nc": "netcdf"} | {k: k for k in PICTURES}


def option(panel: str, text: str, *names: str, **keywords: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, **keywords)


Sites = Annotated[list[str] | None, option("Data", "Which sounding, in a file that holds several.")]
Component = Annotated[str | None, option("Data", "xy, yx, determinant (the default) or average.")]
Rotation = Annotated[float | None, option("Data", "The azimuth of x, in degrees east of north.")]
Floor = Annotated[
    float | None,
    option(
        "Data",
        "The least error, as a fraction of |Z|, a DC ρa or dB/dt. Instrument files get 0.05, "
        "or for TEM 0.03.",
    ),
]
Cull = Annotated[
    float | None, option("Data", "Leave out data with a relative error above this fraction.")
]
Form = Annotated[
    str,
    option(
        "Data",
        "log, rho, real-imag, amplitude, power:P or mixed; or a part alone, such as log-only.",
        metavar="NAME",
    ),
]
Start = Annotated[float | None, option("Model", "The starting half-space.", metavar="OHM_M")]
Target = Annotated[
    str,
    option(
        "Model",
        "The misfit to reach; auto lowers it from 1 until the residuals follow no trend.",
        metavar="RMS|auto",
    ),
]
Norm = Annotated[str, option("Model", "l2 for a smooth model, or l1 for a blocky one.")]
Robust = Annotated[bool, option("Data", "Give outliers less weight, and name them.", "--robust")]
Layers = Annotated[int | None, option("Model", "How many layers.", metavar="N")]
Out = Annotated[
    Path | None,
    typer.Option(
        help="A folder for model.csv, response.csv, result.json and any layer table or section; or "
        "NAME.csv for the model, with the rest beside it; or one NAME.json, .html, .png, .svg, "
        ".pdf or, of a section, .nc."
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Of a Dask cluster, to do the work instead."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace files that exist.")]


Report = Annotated[Path | None, typer.Option(help="An HTML report that opens offline.")]
Plot = Annotated[
    Path | None,
    typer.Option(help="A picture of the fit, and of any layers or section: .png, .svg or .pdf."),
]


def check_cluster(scheduler: str | None) -> None:
    """Refuses now, and not once for each sounding."""
    if scheduler:
        from emcore.pools.cluster import threads_of

        if not threads_of(scheduler):
            warn(f"The cluster at {scheduler} has no workers yet. The work waits for them.")


def aim(target: str, norm: str, robust: bool) -> dict[str, Any]:
    """These options, as keywords of an inversion."""
    try:
        rms = "auto" if target.lower() == "auto" else float(target)
    except ValueError:
        raise emcore.InputError(f"--target takes a number or auto, not {target[:30]!r}") from None
    return {"target": rms, "norm": norm.lower(), "robust": robust}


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
    paths |= ({"report": report} if report else {}) | (_named_by(plot) if plot else {})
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


def check_free(paths: Iterable[Path], inputs: list[Path], force: bool) -> None:
    for path in paths:
        if any(path.resolve() == file.resolve() for file in inputs):
            raise emcore.InputError(f"{path} would replace the data themselves")
        if path.exists() and not force:
            raise emcore.InputError(
                f"{path} exists: choose another name, or replace it with --force"
            )


def deliver(outputs: Outputs, paths: dict[str, Path], as_json: bool, look: FigureSettings) -> None:
    write_files(contents := replace(outputs, look=look).contents(paths))
    if len(contents) < len(paths):
        warn("Only one MT sounding has a model of sheets, so none is written.")
    summary = outputs.summary
    print(json_text(summary) if as_json else summary["message"], flush=True)
    for note in summary["notes"]:
        warn(note)
    if as_json and not summary["converged"]:
        warn(summary["message"])
