"""Roses of strike directions, side by side."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.models import DataRange1d

from dashboard.plots.base import Axis, Plot, put_rows
from dashboard.plots.style import BLUE, INK, PALE, VERMILION, Pen
from emcore.checks import Array
from emcore.tensor.direction import Axes

STRIKE_PEN = Pen("Strike", VERMILION, width=2)
OTHER_PEN = Pen("Square to it", VERMILION, "dashed", 1)
_BIN = 10  # degrees
_MOST_IN_A_ROW = 9


class Rose(NamedTuple):
    label: str
    axes: Axes
    strike: float  # one of the two axes


class Roses(Plot):
    """Each tensor counts four times, 90° apart, since its axes do not say which is the strike."""

    def __init__(self, name: str) -> None:
        x, y = Axis("", step=1), Axis("", step=1)
        fitted: Any = [DataRange1d(range_padding=0.03), DataRange1d(range_padding=0.03)]
        x.range, y.range = fitted
        super().__init__(name, "Axes of the phase tensors, north up", x, y, zoom=False)
        self.figure.update(match_aspect=True, outline_line_color=None, min_border_left=4)
        self.figure.axis.visible = self.figure.grid.visible = False
        self._petals = self.source("petals", "xs", "ys", "tip")
        petals = self.figure.patches(
            "xs", "ys", source=self._petals, color=BLUE, fill_alpha=0.55, level="underlay"
        )
        self.hover(petals, [("", "@tip")])
        self._words = self.source("words", "x", "y", "text")
        self.figure.text(
            "x", "y", "text", source=self._words, anchor="center", text_font_size="12px", color=INK
        )
        self._corners = self.source("corners", "x", "y")  # they keep room for the words
        self.figure.scatter("x", "y", source=self._corners, alpha=0)

    def update(self, roses: Sequence[Rose]) -> None:
        """The petals' areas go as the weight of the tensors in them."""
        rows = math.ceil(len(roses) / _MOST_IN_A_ROW)
        in_a_row = math.ceil(len(roses) / rows)
        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 61))
        lines, petals, words, corners = [], [], [], []
        for number, rose in enumerate(roses):
            centre = complex(-3.3 * (number // in_a_row), 2.7 * (number % in_a_row))
            outlines = [(Pen("", PALE, width=1), circle)]
            finding = "no strike"
            if rose.axes.is_preferred:
                along = np.array([-1.08, 1.08]) * np.exp(1j * np.radians(rose.strike))
                outlines += [(STRIKE_PEN, along), (OTHER_PEN, 1j * along)]
                finding = f"{rose.strike:z.0f}° ± {rose.axes.spread:.0f}°"
            lines += [(pen, (centre + at).imag, (centre + at).real) for pen, at in outlines]
            for shape, tip in _petals(rose.axes):
                petals.append(((centre + shape).imag, (centre + shape).real, tip))
            words.append((centre.imag, centre.real + 1.3, rose.label))
            words.append((centre.imag, centre.real - 1.3, finding))
            corners += [(centre.imag + side * 1.3, centre.real + side * 1.5) for side in (-1, 1)]
        self.draw_lines(lines)
        put_rows(self._petals, petals)
        put_rows(self._words, words)
        put_rows(self._corners, corners)


def _petals(axes: Axes) -> list[tuple[Array, str]]:
    """Tensors that are nearly circles make a small rose, and not a full one of noise."""
    bins = np.round(axes.azimuths / _BIN).astype(int) % (90 // _BIN)
    weight = np.bincount(bins, axes.weights, 90 // _BIN)
    radius = np.sqrt(weight / max(weight.max(), axes.weights.size / 10))
    petals = []
    for number in np.flatnonzero(radius > 0.02):
        middle = _BIN * number
        tip = f"{middle}° or {middle - 90}°: {weight[number] / weight.sum():.0%} of the weight"
        for quarter in range(4):
            arc = np.radians(middle + 90 * quarter + _BIN * np.linspace(-0.5, 0.5, 4))
            petals.append((np.r_[0, radius[number] * np.exp(1j * arc)], tip))
    return petals
