"""The options that several commands share, and the reading of what is typed for them."""

import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from dashboard.cli.output import warn
from emcore.checks import InputError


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
        raise InputError(f"--target takes a number or auto, not {target[:30]!r}") from None
    return {"target": rms, "norm": norm.lower(), "robust": robust}


def numbers(flag: str, text: str | None, example: str) -> tuple[float, ...] | None:
    if text is None:
        return None
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise InputError(f"{flag} takes numbers, such as {example}, not {text[:30]!r}") from None


def two_numbers(flag: str, text: str, example: str) -> tuple[float, float]:
    try:
        first, second = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"{flag} takes two numbers, such as {example}, not {text[:30]!r}"
        ) from None
    return first, second


def optional(name: str, kind: Any, declared: Any) -> inspect.Parameter:
    """An option that is None unless it is typed, for `replace_parameter`."""
    annotation = Annotated[kind | None, declared]
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, keyword, default=None, annotation=annotation)


def replace_parameter(
    command: Callable[..., None], name: str, added: Iterable[inspect.Parameter]
) -> None:
    """Typer finds a command's options in its signature, so shared ones are written into that."""
    own = [each for each in inspect.signature(command).parameters.values() if each.name != name]
    parameters = [*own, *added]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
