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
Nlcg = Annotated[bool, option("Model", "Use conjugate gradients in place of Occam.", "--nlcg")]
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
    contents = {
        "model": emcore.model_csv(result.earth),
        "response": emcore.response_csv(result),
        "summary": json_text(emcore.result_summary(result)) + "\n",
    }
    write_files({path: contents[name] for name, path in paths.items()})
    print(contents["summary"].strip() if as_json else result.message, flush=True)
    for note in [*result.notes, *([result.message] if as_json and not result.converged else [])]:
        warn(note)
