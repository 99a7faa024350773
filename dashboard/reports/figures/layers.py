"""Resistivity against depth."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dashboard.plots.geometry import depth_label, layer_edges, staircase
from dashboard.plots.style import GREY, PALE, UNSEEN_ALPHA, Pen
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.figures.canvas import label_axes, stroke
from dashboard.reports.figures.lettering import AS_TYPED, LINE, SMALL, shortened, spread
from emcore import LayeredEarth
from emcore.checks import Array

_LONGEST_LABEL = 24
_EQUIVALENT = Pen("fit as well (95 %)", PALE, width=0.9)


class Layers(NamedTuple):
    """The models of one place. `labels` and `equivalents` belong to the last of the `grounds`."""

    grounds: Sequence[tuple[Pen, LayeredEarth]]
    unseen_below: float = np.inf
    under_sea: bool = False
    equivalents: Sequence[LayeredEarth] = ()
    labels: Sequence[str] = ()


def draw_layers(panel: Any, layers: Layers, settings: FigureSettings) -> None:
    is_log = settings.depth_scale != "linear"
    top, bottom = _depths_shown(layers, settings, is_log)
    for number, ground in enumerate(layers.equivalents):
        pen, x, y = staircase(_EQUIVALENT, ground, top, bottom)
        panel.plot(x, y, label=pen.label if number == 0 else "", **stroke(pen))
    lines = [staircase(pen, ground, top, bottom) for pen, ground in layers.grounds]
    for pen, x, y in lines:
        panel.plot(x, y, label=pen.label, **stroke(pen))
    if layers.unseen_below < bottom:
        shade = {"color": GREY, "alpha": UNSEEN_ALPHA, "linewidth": 0}
        panel.axhspan(layers.unseen_below, bottom, label="unseen by the data", **shade)
    shown = np.concatenate([resistivity for _, resistivity, _ in lines])
    panel.set(
        xscale="log",
        yscale="log" if is_log else "linear",
        xlim=settings.colour_limits or (shown.min() / 2, shown.max() * 2),
        ylim=(bottom, top),
    )
    label_axes(panel, "Resistivity (Ω·m)", depth_label(layers.under_sea))
    if any(layers.labels):
        _write_labels(panel, layers.labels, layer_edges(layers.grounds[-1][1], top, bottom))


def log_depths(top: float, bottom: float, usual_top: float) -> tuple[float, float]:
    """A log axis has no depth 0."""
    return top or min(usual_top, bottom / 10), bottom


def _depths_shown(layers: Layers, settings: FigureSettings, is_log: bool) -> tuple[float, float]:
    inner = np.concatenate([ground.interfaces for _, ground in layers.grounds])
    if not inner.size:
        inner = np.array([3.0, min(layers.unseen_below, 3e3)])
    if is_log:
        top, bottom = settings.depth_range or (0, 3 * inner.max())
        return log_depths(top, bottom, inner.min() / 3)
    # Layers thicken downward, and the unseen ones would take most of a linear axis.
    return settings.depth_range or (0, 1.25 * min(inner.max(), layers.unseen_below or np.inf))


def _write_labels(panel: Any, labels: Sequence[str], edges: Array) -> None:
    """To the right of the panel, each with a bar as long as its layer."""
    to_share = panel.transScale + panel.transLimits
    heights = to_share.transform(np.c_[np.ones(edges.size), edges])[:, 1]
    named = [i for i, label in enumerate(labels) if label and heights[i] > heights[i + 1]][::-1]
    if not named:
        return
    middles = (heights[:-1] + heights[1:])[named] / 2
    line = LINE * SMALL / (0.8 * panel.bbox.height * 72 / panel.figure.dpi)
    beside = {"transform": panel.transAxes, "clip_on": False}
    for i, middle, place in zip(named, middles, spread(middles, line, 0, 1), strict=True):
        gap = min(0.004, (heights[i] - heights[i + 1]) / 4)
        bar = [heights[i] - gap, heights[i + 1] + gap, np.nan, middle, place]
        panel.plot([1.02, 1.02, np.nan, 1.02, 1.05], bar, color=GREY, linewidth=0.7, **beside)
        words = shortened(labels[i], _LONGEST_LABEL)
        panel.text(1.06, place, words, fontsize=SMALL, va="center", **beside, **AS_TYPED)
