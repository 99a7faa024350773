"""Constable, Parker & Constable (1987): Table 1 and the three examples.

The paper gives 45 layers but not their depths, so those are ours. Table 1's entries are held to
5 %, and an rms to the paper's own 0.05.
"""

from functools import cache

import numpy as np

from emcore import datasets
from emcore.inversion.bounds import best_fit
from emcore.inversion.few_layers import few_layers
from emcore.inversion.result import InversionResult
from emcore.inversion.run import occam
from emcore.published.figure import Figure

_PAPER = "Constable et al. 1987"


@cache
def _invert(top: float, bottom: float, *names: str) -> InversionResult:
    data = [datasets.load(name) for name in names]
    return occam(data, start=1e5, layers=45, top=top, bottom=bottom)


def _schlumberger() -> InversionResult:
    return _invert(1, 1e5, "schlumberger")


def _coprod() -> InversionResult:
    return _invert(1e3, 1e6, "coprod")


def _joint() -> InversionResult:
    return _invert(1, 3e5, "joint-schlumberger", "joint-mt")


def _table1(name: str, row: int, column: str, published: float, note: str = "") -> Figure:
    return Figure(
        f"table1-{name}",
        f"{_PAPER}, Table 1: {column} in {'the last row' if row < 0 else f'row {row}'}",
        published,
        0.05 * published,
        lambda: getattr(_schlumberger().history[row], column),
        note,
    )


def _peak_depth_km() -> float:
    earth = _schlumberger().earth
    return earth.interfaces[earth.resistivity.argmax()] / 1e3


def _coprod_deep_structure() -> float:
    earth = _coprod().earth
    return np.ptp(np.log10(earth.resistivity[1:][earth.interfaces > 7e5]))


FIGURES = [
    _table1("start-rms", 0, "rms", 63.0, "Errors of 0.0434, which Table 2 rounds, give 63.0."),
    _table1("first-rms", 1, "rms", 6.16),
    _table1("first-mu", 1, "mu", 571),
    _table1("first-roughness", 1, "roughness", 0.75),
    _table1("first-step", 1, "step", 309),
    _table1(
        "second-rms",
        2,
        "rms",
        2.22,
        "It depends on the top layer, which the paper does not give: 2.8 m for our 1 m gives 2.26.",
    ),
    _table1("rms", -1, "rms", 1.001),
    _table1(
        "roughness",
        -1,
        "roughness",
        1.50,
        "It grows with the spacing of the layers, which the paper does not give: "
        "40 layers for our 45 over the same depths give 1.49.",
    ),
    Figure(
        "table1-iterations",
        f"{_PAPER}, Table 1: iterations, with the one that confirms convergence",
        6,
        1,
        lambda: len(_schlumberger().iterations),
    ),
    Figure("schlumberger-rms", f"{_PAPER}, Figure 2", 1.0, 0.05, lambda: _schlumberger().rms),
    Figure(
        "schlumberger-peak-depth",
        f"{_PAPER}, Examples: resistivity turns down at 2 to 10 km",
        6,
        4,
        _peak_depth_km,
    ),
    Figure(
        "bilayer-rms",
        f"{_PAPER}, Figure 2: the best fit of any layered earth",
        0.75,
        0.005,
        lambda: best_fit(datasets.load("schlumberger")).rms,
    ),
    Figure(
        "six-layer-rms",
        f"{_PAPER}, Examples: the six-layer Marquardt model of 1984",
        0.81,
        0.02,
        lambda: few_layers(_schlumberger(), 6).rms,
    ),
    Figure(
        "dplus-coprod-rms",
        "Parker's D+ for Table 3, by an independent implementation: the paper gives no value",
        0.693,
        0.005,
        lambda: best_fit(datasets.load("coprod")).rms,
    ),
    Figure(
        "coprod-depth-limit",
        f"{_PAPER}, Examples: the depth (km) below which COPROD says nothing, after Parker 1982",
        300,
        75,
        lambda: _coprod().depth_of_investigation / 1e3,
    ),
    Figure("coprod-rms", f"{_PAPER}, Figure 5", 1.0, 0.05, lambda: _coprod().rms),
    Figure(
        "coprod-deep-structure",
        f"{_PAPER}, Examples: no structure below 700 km, as decades of resistivity",
        0,
        0.02,
        _coprod_deep_structure,
    ),
    Figure("joint-rms", f"{_PAPER}, Figure 6", 1.0, 0.05, lambda: _joint().rms),
]
