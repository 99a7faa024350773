"""What the inverting commands share: options, and the report of a result."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.output import json_text, warn, write_files


def option(panel: str, text: str, *names: str, **keywords: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, **keywords)


Form = Annotated[
    str,
    option(
        "Data",
        "log, rho, real-imag, amplitude, power:P or mixed; or a part alone, such as log-only.",
        metavar="NAME",
    ),
]
Start = Annotated[float | None, option("Model", "The starting half-space.", metavar="OHM_M")]
Target = Annotated[float, option("Model", "The misfit to reach.", metavar="RMS")]
Layers = Annotated[int | None, option("Model", "How many layers.", metavar="N")]
Out = Annotated[
    Path | None,
    typer.Option(
        help="A folder for model.csv, response.csv and result.json; or NAME.csv for the model "
        "and NAME-response.csv; or NAME.json."
    ),
]
Force = Annotated[bool, typer.Option("--force", help="Replace files that exist.")]


def output_paths(out: Path | None, inputs: list[Path], force: bool) -> dict[str, Path]:
    """Where the model, response and summary will go. Refuses now, not after the work."""
    if out is None:
        return {}
    paths = {
        ".json": {"summary": out},
        ".csv": {"model": out, "response": out.parent / f"{out.stem}-response{out.suffix}"},
    }.get(out.suffix.lower()) or {
        "model": out / "model.csv",
        "response": out / "response.csv",
        "summary": out / "result.json",
    }
    check_free(paths.values(), inputs, force)
    return paths


def check_free(paths: Iterable[Path], inputs: list[Path], force: bool) -> None:
    for path in paths:
        if any(path.resolve() == file.resolve() for file in inputs):
            raise emcore.InputError(f"{path} would replace the data themselves")
        if path.exists() and not force:
            raise emcore.InputError(
                f"{path} exists: choose another --out, or replace it with --force"
            )


def report(result: "emcore.InversionResult", paths: dict[str, Path], as_json: bool) -> None:
    summary = emcore.result_summary(result)
    deliver(summary, emcore.model_csv(result.earth), emcore.response_csv(result), paths, as_json)


def deliver(
    summary: dict[str, Any], model: str, response: str, paths: dict[str, Path], as_json: bool
) -> None:
    contents = {"model": model, "response": response, "summary": json_text(summary) + "\n"}
    write_files({path: contents[name] for name, path in paths.items()})
    print(contents["summary"].strip() if as_json else summary["message"], flush=True)
    for note in [*summary["notes"], *[summary["message"]] * (as_json and not summary["converged"])]:
        warn(note)
