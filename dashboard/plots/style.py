"""The colours, markers and lines of all plots, on screen and in reports.

Most of the colours are Okabe and Ito's or Tol's, which the colour-blind can tell apart.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from bokeh.palettes import RdBu11, Viridis256
from numpy.typing import ArrayLike

from emcore.checks import Array

INK = "#1f2933"
GREY = "#7b8794"
PALE = "#cbd2d9"
BLUE = "#0072B2"
SKY = "#56B4E9"
GREEN = "#009E73"
ORANGE = "#E69F00"
VERMILION = "#D55E00"
PINK = "#CC79A7"
BROWN = "#8C6D31"
INDIGO = "#332288"

GRID = "#eef1f4"
SEA = "#bfe0f5"
TRUTH = INK
OUTLIER = VERMILION
UNSEEN_ALPHA = 0.18  # of the grey over depths that the data do not reach
FADED_ALPHA = 0.7  # of the white over the parts of a section that they do not see
RESISTIVITY_COLOURS = Viridis256[::-1]  # from conductive to resistive
RESIDUAL_COLOURS = RdBu11[1:-1]
LARGE_RESIDUAL = 5.0  # errors: where those colours end
COMPONENT_COLOURS = {"TE": "#882255", "TM": INDIGO, "tipper": "#117733"}

_FORM_COLOURS = {
    "log": BLUE,
    "rho": VERMILION,
    "real-imag": GREEN,
    "amplitude": ORANGE,
    "mixed": SKY,
    "asinh": INDIGO,
    "phase": PINK,
    "power": BROWN,
    "real": GREEN,
    "imag": "#117733",
    "point-symmetric": GREY,
}
_SHORT_NAMES = {
    "log": "Log",
    "rho": "ρa",
    "real-imag": "Re & Im",
    "imag": "Imaginary",
}


class Marker(NamedTuple):
    name: str  # Bokeh's, and the one that a survey gives
    symbol: str  # in a key
    filled_symbol: str
    matplotlib: str


MARKERS = {
    marker.name: marker
    for marker in (
        Marker("circle", "○", "●", "o"),
        Marker("square", "□", "■", "s"),
        Marker("triangle", "△", "▲", "^"),
        Marker("diamond", "◇", "◆", "d"),
        Marker("inverted_triangle", "▽", "▼", "v"),
        Marker("hex", "⬡", "⬢", "H"),
    )
}
LEFT_OUT = {  # the marker and colour of a datum with this status
    "masked": (Marker("x", "×", "×", "x"), GREY),
    "culled": (Marker("circle_cross", "⊕", "⊕", r"$\oplus$"), PINK),
}


def series_marker(number: int) -> Marker:
    """For one of several curves on a plot."""
    return list(MARKERS.values())[number % len(MARKERS)]


def resistivity_limits(resistivity: ArrayLike) -> tuple[float, float]:
    """The ends of a colour scale that holds these, in log10 Ω·m. They are whole half decades."""
    halves = 2 * np.log10(resistivity)
    low, high = np.floor(halves.min()) / 2, np.ceil(halves.max()) / 2
    return float(low), float(max(high, low + 0.1))


def form_colour(name: str) -> str:
    """A part alone has the colour of the form that it comes from."""
    return _FORM_COLOURS.get(_stem(name), INK)


def short_name(name: str) -> str:
    """What a form or part is called where there is little room."""
    short = _SHORT_NAMES.get(_stem(name), _stem(name).capitalize())
    return f"{short} alone" if "-only" in name else short


def _stem(name: str) -> str:
    return name.partition(":")[0].removesuffix("-only")


@dataclass(frozen=True)
class Pen:
    """How one model and its response are drawn, and what the key calls them."""

    label: str
    colour: str
    dash: str = "solid"
    width: float = 2.5


Line = tuple[Pen, Array, Array]  # with its x and y
TRUE_PEN = Pen("True earth", TRUTH, "dotted", 1.8)
