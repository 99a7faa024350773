"""Resistivity against depth."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from bokeh.events import Pan, PanEnd, PanStart
from bokeh.models import BoxAnnotation

from dashboard.plots.base import Axis, Plot, put, words
from dashboard.plots.geometry import depth_label
from dashboard.plots.style import GREY, UNSEEN_ALPHA, Line, Pen
from emcore import LayeredEarth
from emcore.checks import Array

_GRAB_PIXELS = 16


def depths_in_words(earth: LayeredEarth) -> list[str]:
    """Of each layer, for a tooltip."""
    tops = ["0", *words(earth.interfaces)]
    return [*(f"{top} to {base} m" for top, base in pairwise(tops)), f"below {tops[-1]} m"]


class EarthPlot(Plot):
    def __init__(self, name: str, title: str, *, zoom: bool = True) -> None:
        x, y = Axis("Resistivity (Ω·m)"), Axis("Depth (m)", downward=True)
        super().__init__(f"{name}-earth", title, x, y, zoom=zoom)
        self._unseen = BoxAnnotation(
            bottom=1e12, fill_color=GREY, fill_alpha=UNSEEN_ALPHA, line_alpha=0, visible=False
        )
        self.figure.add_layout(self._unseen)
        self._layers = self.source(
            "layers", "resistivity", "top", "bottom", "label", "value", "depths"
        )
        segments = self.figure.segment(
            "resistivity", "top", "resistivity", "bottom", source=self._layers, alpha=0, width=12
        )
        self.hover(segments, [("", "@label"), ("ρ", "@value Ω·m"), ("Depth", "@depths")])

    def shade_below(self, depth: float) -> None:
        """Where the data say nothing."""
        self._unseen.update(visible=bool(depth < np.inf), top=min(depth, 1e9))

    def frame(self, earths: Sequence[LayeredEarth], *, afresh: bool = False) -> None:
        """Set the axes to hold these earths."""
        self.x.show(*(earth.resistivity for earth in earths), afresh=afresh)
        depths = np.concatenate([earth.interfaces for earth in earths])
        self.y.show(depths if depths.size else [1, 1e3], afresh=afresh)

    def update(self, earths: Sequence[tuple[Pen, LayeredEarth]], under_sea: bool) -> None:
        """The last earth is drawn on top, and answers the pointer."""
        self.figure.yaxis.axis_label = depth_label(under_sea)
        self.draw_lines([self._staircase(pen, earth) for pen, earth in earths])
        pen, earth = earths[-1]
        edges = self._edges(earth)
        put(
            self._layers,
            resistivity=earth.resistivity,
            top=edges[:-1],
            bottom=edges[1:],
            label=[pen.label] * len(earth),
            value=words(earth.resistivity),
            depths=depths_in_words(earth),
        )

    def _edges(self, earth: LayeredEarth) -> Array:
        """A log axis has no depth 0 or infinity, so the ends run well off the plot."""
        shallow, deep = self.y.limits
        depths = earth.interfaces
        return np.r_[depths.min(initial=shallow) / 10, depths, depths.max(initial=deep) * 10]

    def _staircase(self, pen: Pen, earth: LayeredEarth) -> Line:
        return pen, np.repeat(earth.resistivity, 2), np.repeat(self._edges(earth), 2)[1:-1]


class _Held(NamedTuple):
    layer: int
    is_base: bool  # its base is being dragged, and not its resistivity


class EarthEditor(EarthPlot):
    """Layers can be dragged sideways, and interfaces up and down."""

    def __init__(
        self,
        name: str,
        on_resistivity: Callable[[int, float], None],
        on_interface: Callable[[int, float], None],
    ) -> None:
        super().__init__(name, "True earth (drag to edit)", zoom=False)
        self._on_resistivity = on_resistivity
        self._on_interface = on_interface
        self._earth = LayeredEarth([1.0])
        self._held: _Held | None = None
        self._handles = self.source("handles", "x", "y", "marker", "colour")
        self.figure.scatter(
            "x",
            "y",
            source=self._handles,
            marker="marker",
            line_color="colour",
            fill_color="white",
            line_width=2,
            size=12,
        )
        self.figure.on_event(PanStart, self._grab)
        self.figure.on_event(Pan, self._drag)
        self.figure.on_event(PanEnd, self._release)

    def edit(self, pen: Pen, earth: LayeredEarth, under_sea: bool) -> None:
        self._pen = pen
        self._earth = earth
        self._under_sea = under_sea
        if self._held is None:  # axes that moved under the pointer would run away with it
            depths = earth.interfaces if len(earth) > 1 else [10, 100]
            self.x.show(earth.resistivity / 3, earth.resistivity * 3)
            self.y.show(np.divide(depths, 5), np.multiply(depths, 5))
        self.update([(pen, earth)], under_sea)
        rho = earth.resistivity
        edges = np.clip(self._edges(earth), *self.y.limits)
        put(
            self._handles,
            x=np.r_[rho, np.sqrt(rho[:-1] * rho[1:])],
            y=np.r_[np.sqrt(edges[:-1] * edges[1:]), earth.interfaces],
            marker=["circle"] * len(earth) + ["square"] * (len(earth) - 1),
            colour=[pen.colour] * (2 * len(earth) - 1),
        )

    def _grab(self, event: Any) -> None:
        """Take hold of the piece of the staircase nearest the pointer."""
        if event.x is None or event.y is None:
            return
        _, x, y = self._staircase(self._pen, self._earth)
        distance = np.hypot(
            _pixels_away(event.x, x, self.x, self.figure.inner_width),
            _pixels_away(event.y, y, self.y, self.figure.inner_height),
        )
        piece = int(distance.argmin())  # a layer, its base, the next layer, and so on
        self._held = None
        if distance[piece] < _GRAB_PIXELS:
            self._held = _Held(layer=piece // 2, is_base=piece % 2 == 1)

    def _drag(self, event: Any) -> None:
        if self._held is None or event.x is None or event.y is None:
            return
        if self._held.is_base:
            self._on_interface(self._held.layer, float(np.clip(event.y, *self.y.limits)))
        else:
            self._on_resistivity(self._held.layer, float(np.clip(event.x, *self.x.limits)))

    def _release(self, event: Any) -> None:
        self._drag(event)
        self._held = None
        self.edit(self._pen, self._earth, self._under_sea)


def _pixels_away(pointer: float, corners: Array, axis: Axis, pixels: int) -> Array:
    """How far the pointer is, along one log axis, from each piece between two corners."""
    low = np.minimum(corners[:-1], corners[1:])
    high = np.maximum(corners[:-1], corners[1:])
    nearest = np.clip(pointer, low, high)
    return pixels * np.log(nearest / pointer) / np.ptp(np.log(axis.limits))


class ResolutionPlot(Plot):
    """How sharply each depth is seen: the resolution matrix's diagonal, per decade of depth."""

    def __init__(self, name: str) -> None:
        super().__init__(
            f"{name}-resolution",
            "Resolution",
            Axis("Depth (m)"),
            Axis("Layers per decade", step=0.5, least=2),
        )
        self.hover(
            self.lines, [("Depth (m)", "$snap_x"), ("Layers resolved per decade", "$snap_y")]
        )

    def update(self, pen: Pen, earth: LayeredEarth, resolution: Array) -> None:
        depths = earth.interfaces
        density = np.diag(resolution)[1:-1] / np.diff(np.log10(depths))
        self.figure.title.text = f"The data resolve about {np.trace(resolution):.0f} layers"
        self.x.show(depths, afresh=True)
        self.y.show(0, density)
        self.draw_lines([(pen, np.sqrt(depths[:-1] * depths[1:]), density)])
