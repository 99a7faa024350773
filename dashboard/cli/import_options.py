"""The import settings, which every command that reads files shares."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import typer

from dashboard.cli.inputs import Inputs
from dashboard.cli.options import option, optional, replace_parameter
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
_TEM_OPTIONS = {
    "ramp_us": (str, "How long the current takes to fall, in µs; or one a moment, as '4 5.4'."),
    "time_zero": (str, "Whether times count from the ramp's start or its end."),
    "loop": (str, "Its sides in m, as 40x40; or as 'radius 20'."),
    "receiver": (str, "central, coincident, or its x and y from the centre in m, as '13 0'."),
    "turns": (str, "Of the loop."),
    "voltage_units": (str, "V/Am2, V/A, V/m2 or V, with m, u, n or p before it if need be."),
    "receiver_area": (str, "In m², times its turns. For voltages not yet divided by it."),
    "current": (str, "In A. For voltages not yet divided by it."),
    "gain": (str, "Multiplies the values: -1 for a reversed receiver."),
    "delay_us": (str, "Is added to the times, in µs."),
    "repetition_hz": (str, "Of the bipolar wave; 0 leaves earlier pulses out."),
    "gates": (
        str,
        "usable sets aside what cannot be fitted, no-tail a 1/t tail too; all keeps all.",
    ),
    "moment": (str, "The only one to use, by its number from 1; or all."),
}
_PANELS: dict[str, dict[str, Any]] = {
    "Import settings": _OPTIONS,
    "Import settings for TEM": _TEM_OPTIONS,
}


def with_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Gives the command these options. They reach it with its `files`, as its `inputs`."""

    @functools.wraps(command)
    def wrapped(context: typer.Context, **arguments: Any) -> None:
        assume = {name: arguments.pop(name) for name in _OPTIONS | _TEM_OPTIONS}
        given = [name for name in arguments if _was_typed(context, name)]
        positions = assume.pop("positions")
        inputs = Inputs(arguments["files"] or [], assume, given, positions)
        try:
            command(**arguments | {"files": inputs.paths}, inputs=inputs)
        except InputError as error:
            inputs.refuse(error)
        inputs.finish()

    added = [inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context)]
    for panel, options in _PANELS.items():
        added += [
            optional(name, kind, option(panel, text)) for name, (kind, text) in options.items()
        ]
    replace_parameter(wrapped, "inputs", added)
    return wrapped


def _was_typed(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return source is not None and source.name == "COMMANDLINE"
