"""Data with error bars, and the responses of models."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from bokeh.models import TapTool

from dashboard.plots.base import Axis, Line, Plot, put, words
from dashboard.plots.style import GREY, INK, Pen
from emcore import Data, DCSurvey, curves
from emcore._checks import Array

Responses = Sequence[tuple[Pen, Array]]  # of several models, to one survey
MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "hex")
_LEFT_OUT = {"masked": ("x", GREY), "culled": ("circle_cross", "#CC79A7")}
_AXES = {"MT": "Period (s)", "DC": "AB/2 (m)"}


class CurvePlot(Plot):
    """One method's amplitude (as apparent resistivity) or phase."""

    def __init__(self, name: str, method: str, part: str) -> None:
        self.method, self._is_phase = method, part == "phase"
        y = Axis("Phase (°)", step=45, least=2) if self._is_phase else Axis("ρa (Ω·m)")
        title = f"{method} {'phase' if self._is_phase else 'apparent resistivity'}"
        super().__init__(f"{name}-{method.lower()}-{part}", title, Axis(_AXES[method], least=3), y)
        self._names: list[str] = []
        self._points = self.source("points", "x y low high marker colour at value sounding index")
        self.figure.segment(
            "x", "low", "x", "high", source=self._points, color=GREY, level="underlay"
        )
        self._markers = self.figure.scatter(
            "x",
            "y",
            source=self._points,
            marker="marker",
            line_color="colour",
            fill_color="white",
            line_width=1.3,
            size=7,
            hit_dilation=1.6,
        )
        self._markers.update(selection_glyph=None, nonselection_glyph=None)
        self.hover(self._markers, [("", "@sounding"), (_AXES[method], "@at"), (y.label, "@value")])

    def on_click(self, callback: Callable[[str, int], None]) -> None:
        """Call back with the name of a clicked datum's sounding, and its index there."""

        def clicked(_attribute: str, _old: Any, picked: Sequence[int]) -> None:
            if len(picked):
                data, row = self._points.data, picked[0]
                self._points.selected.indices = []
                callback(data["sounding"][row], int(data["index"][row]))

        self.figure.add_tools(TapTool(renderers=[self._markers], visible=False, mode="replace"))
        self._points.selected.on_change("indices", clicked)

    def update(self, soundings: Sequence[tuple[Data, Responses]]) -> None:
        """Draw those of the soundings that are of this plot's method; there must be one."""
        ours = [(data, fits) for data, fits in soundings if data.survey.method == self.method]
        tables = [self._table(data, MARKERS[i % len(MARKERS)]) for i, (data, _) in enumerate(ours)]
        points = {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}
        lines = [self._line(data, *fit) for data, fits in ours for fit in fits]
        names = [data.name for data, _ in ours]
        afresh, self._names = names != self._names, names
        self.x.show(*(data.survey.axis for data, _ in ours), afresh=afresh)
        self.y.show(points["y"], [0, 90] if self._is_phase else [], afresh=afresh)
        if self.method == "DC":
            symmetric = all(isinstance(data.survey, DCSurvey) for data, _ in ours)
            self.figure.xaxis.axis_label = "AB/2 (m)" if symmetric else "Spacing (m)"
        put(
            self._points, **{k: v if v.dtype.kind == "f" else v.tolist() for k, v in points.items()}
        )
        self.draw_lines(lines)

    def _table(self, data: Data, marker: str) -> dict[str, Array]:
        observed = curves(data)
        if self._is_phase:
            y, error = observed.phase, observed.phase_error
            low, high = y - error, y + error
        else:  # bars are symmetric on the log axis, as the log form takes them to be
            y, error = observed.amplitude, observed.amplitude * observed.relative_error
            spread = np.exp(np.minimum(observed.relative_error, 20))
            low, high = y / spread, y * spread
        markers, colours = np.array([_LEFT_OUT.get(s, (marker, INK)) for s in data.status]).T
        values = [
            value + ("" if margin == "nan" else f" ± {margin}") + (f" ({s})" if s != "used" else "")
            for value, margin, s in zip(words(y), words(error), data.status, strict=True)
        ]
        table = {
            "x": data.survey.axis,
            "y": y,
            "low": np.where(data.used, low, np.nan),
            "high": high,
            "marker": markers,
            "colour": colours,
            "at": np.array(words(data.survey.axis)),
            "value": np.array(values),
            "sounding": np.full(y.size, data.name),
            "index": np.arange(y.size),
        }
        return {key: column[np.isfinite(y)] for key, column in table.items()}

    def _line(self, data: Data, pen: Pen, predicted: Array) -> Line:
        survey = data.survey
        y = np.angle(predicted, deg=True) if self._is_phase else survey.magnitude(predicted)
        order = np.argsort(survey.axis, kind="stable")
        return pen, survey.axis[order], y[order]
