"""Colours and line styles. The colours are Okabe and Ito's, which the colour-blind tell apart."""

from dataclasses import dataclass

INK, GREY, PALE = "#1f2933", "#7b8794", "#cbd2d9"
TRUTH = INK
COMPONENT_COLOURS = {"TE": "#882255", "TM": "#332288", "tipper": "#117733"}

_FORM_COLOURS = {
    "log": "#0072B2",
    "rho": "#D55E00",
    "real-imag": "#009E73",
    "amplitude": "#E69F00",
    "mixed": "#56B4E9",
    "phase": "#CC79A7",
    "power": "#8C6D31",
    "real": "#009E73",
    "imag": "#117733",
    "point-symmetric": GREY,
}
_SHORT_NAMES = {
    "log": "Log",
    "rho": "ρa",
    "real-imag": "Re & Im",
    "imag": "Imaginary",
}


def form_colour(name: str) -> str:
    """A part alone has the colour of the form that it comes from."""
    return _FORM_COLOURS.get(name.partition(":")[0].removesuffix("-only"), INK)


def short_name(name: str) -> str:
    """What a form or part is called where there is little room."""
    stem = name.partition(":")[0].removesuffix("-only")
    return _SHORT_NAMES.get(stem, stem.capitalize()) + (" alone" if "-only" in name else "")


@dataclass(frozen=True)
class Pen:
    """How one model and its response are drawn, and what the key calls them."""

    label: str
    colour: str
    dash: str = "solid"
    width: float = 2.5
