"""The import settings, which every command that reads files shares."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from dashboard.cli.inputs import Inputs
from dashboard.cli.results import option
from emcore.checks import InputError

_OPTIONS = {
    "positions": (
        Path,
        "A table of the sites' names with latitude and longitude, UTM, x and y, or distance; "
        "and elevation.",
    ),
    "columns": (
        str,
        "What a table's columns hold: all, as 'freq,log10 rho,phase,-' (- skips one), "
        "or some, as 'Res: resistance'.",
    ),
    "units": (str, "Of the impedances: field for (mV/km)/nT, ohm, or tesla for (V/m)/T."),
    "sign": (str, "+ for exp(+iωt) or phase lead; - for exp(−iωt) or lag."),
    "reverse": (str, "Which electric fields to reverse: none, ex, ey or both."),
    "variance": (str, "What VAR is the variance of: part or complex."),
    "axes": (float, "The true azimuth of the file's x, in degrees east of north."),
    "sea_depth": (float, "Over a CSEM gather, in m. By default the receivers' depth."),
}


def with_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Gives the command these options. They reach it with its `files`, as its `inputs`."""

    @functools.wraps(command)
    def wrapped(context: typer.Context, **arguments: Any) -> None:
        assume = {name: arguments.pop(name) for name in _OPTIONS}
        given = [name for name in arguments if _was_typed(context, name)]
        positions = assume.pop("positions")
        inputs = Inputs(arguments["files"] or [], assume, given, positions)
        try:
            command(**arguments | {"files": inputs.paths}, inputs=inputs)
        except InputError as error:
            inputs.refuse(error)
        inputs.finish()

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "inputs"]
    keyword = inspect.Parameter.KEYWORD_ONLY
    added = [inspect.Parameter("context", keyword, annotation=typer.Context)]
    for name, (kind, text) in _OPTIONS.items():
        annotation = Annotated[kind | None, option("Import settings", text)]  # type: ignore[valid-type]
        added.append(inspect.Parameter(name, keyword, default=None, annotation=annotation))
    wrapped.__signature__ = inspect.Signature(own + added)  # type: ignore[attr-defined]
    wrapped.__annotations__ = {p.name: p.annotation for p in own + added}
    return wrapped


def _was_typed(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return source is not None and source.name == "COMMANDLINE"
