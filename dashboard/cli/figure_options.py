"""The settings of a figure, which every command that draws one shares."""

import functools
from collections.abc import Callable
from typing import Any

from dashboard.cli.options import option, optional, replace_parameter, two_numbers
from dashboard.reports.figure_settings import FigureSettings

_OPTIONS: dict[str, tuple[type, str, str | None]] = {
    "width": (float, "Of a figure; by default 18.", "CM"),
    "height": (float, "By default to suit what it shows.", "CM"),
    "dpi": (int, "Dots per inch; by default 300.", "N"),
    "panels": (str, "Which to draw.", "both|model|fit"),
    "depth_range": (str, "The depths to show, in m below the ground.", "TOP,BOTTOM"),
    "depth_scale": (str, "By default log for a sounding, and linear for a section.", "linear|log"),
    "colour_limits": (str, "Ω·m at the ends of the colours, or of the model's axis.", "LOW,HIGH"),
    "site_names": (bool, "Write the sites' names in it.", None),
}


def with_figure_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives the command these options, as its `look`. A scenario's stand in for those left out."""

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        typed = {name: arguments.pop(name) for name in _OPTIONS}
        given = {name: value for name, value in typed.items() if value is not None}
        for name in {"depth_range", "colour_limits"} & given.keys():
            given[name] = two_numbers(f"--{name.replace('_', '-')}", given[name], "1,100")
        scenario = arguments["inputs"].scenario
        saved = scenario.figures.keywords() if scenario else {}
        command(**arguments, look=FigureSettings(**saved | given))

    added = [
        optional(name, kind, option("Figures", text, metavar=metavar))
        for name, (kind, text, metavar) in _OPTIONS.items()
    ]
    replace_parameter(wrapped, "look", added)
    return wrapped
