"""Data with error bars, and the responses of models."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from bokeh.events import Tap
from bokeh.models import CustomJS, FixedTicker

from dashboard.plots.base import Axis, Plot, put, put_rows, words
from dashboard.plots.cursor import Cursor, Stop
from dashboard.plots.curve_lines import (
    Responses,
    points_with_bars,
    response_lines,
    series_numbers,
    values_and_errors,
)
from dashboard.plots.style import GREY, INK, LEFT_OUT, OUTLIER, Line, series_marker
from emcore import Data, Survey
from emcore.checks import Array
from emcore.data.curves import axis_label, part_label


def x_axis(like: Survey) -> Axis:
    return Axis("", least=3) if like.axis_is_log else Axis("", step=0)


# Bokeh's tap tool takes every marker under the pointer, and those of dense data overlap.
_PICK_NEAREST = """
const {x_scale, y_scale, bbox} = cb_context.index.get_one(cb_obj.origin).frame
if (!bbox.contains(cb_obj.sx, cb_obj.sy)) return
let nearest = [], least = 8  // pixels
for (let row = 0; row < points.get_length(); row++) {
  const x = x_scale.compute(points.data.x[row]), y = y_scale.compute(points.data.y[row])
  const distance = Math.hypot(x - cb_obj.sx, y - cb_obj.sy)
  if (distance < least) [nearest, least] = [[row], distance]
}
points.selected.indices = nearest
"""


class CurvePlot(Plot):
    """One of `like.parts`, or the "tipper", of soundings whose surveys are `like` this one."""

    def __init__(self, name: str, like: Survey, part: str) -> None:
        self._part, self._is_phase = part, part == "phase"
        y = Axis("Phase (°)", step=45, least=2) if self._is_phase else Axis("")
        titles = {"amplitude": like.magnitude_title, "resistivity": "apparent resistivity"}
        title = self._title = f"{like.method} {titles.get(part, part)}"
        super().__init__(f"{name}-{like.method.lower()}-{part}", title, x_axis(like), y)
        self._framed: list[tuple[str, bytes]] = []
        self._datasets: list[Data] = []
        self._rings = self.source("outliers", "x", "y")
        self._points = self.source(
            "points",
            "x",
            "y",
            "low",
            "high",
            "marker",
            "colour",
            "fill",
            "at",
            "value",
            "sounding",
            "index",
        )
        self.figure.segment(
            "x", "low", "x", "high", source=self._points, color=GREY, level="underlay"
        )
        self._markers = self.figure.scatter(
            "x",
            "y",
            source=self._points,
            marker="marker",
            line_color="colour",
            fill_color="fill",
            line_width=1.2,
            size=5.5 if like.series else 6.5,
            hit_dilation=1.8,
        )
        self._markers.update(selection_glyph=None, nonselection_glyph=None)
        self.hover(self._markers, [("Data", "@sounding"), ("At", "@at"), ("Value", "@value")])
        self._has_rings = False
        if not like.axis_is_log:
            self.figure.xaxis.ticker.desired_num_ticks = 3
        if self._is_phase and np.ptp(like.phase_range) == 360:
            self.figure.yaxis.ticker = FixedTicker(ticks=[-180, -90, 0, 90, 180])

    def on_click(self, callback: Callable[[str, int], None]) -> None:
        """Call back with the name of a clicked datum's sounding, and its index there."""

        def clicked(_attribute: str, _old: Any, picked: Sequence[int]) -> None:
            if len(picked):
                data, row = self._points.data, picked[0]
                self._points.selected.indices = []
                callback(data["sounding"][row], int(data["index"][row]))

        pick = CustomJS(args={"points": self._points}, code=_PICK_NEAREST)
        self.figure.js_on_event(Tap, pick)
        self._points.selected.on_change("indices", clicked)
        if self._part not in ("phase", "resistivity"):  # these are masked with the amplitude
            prompt = "← → choose a datum; Enter masks or unmasks it"
            self.cursor = Cursor(self.figure, prompt, partial(self._stops, callback))

    def _stops(self, callback: Callable[[str, int], None]) -> list[Stop]:
        """Along each curve from left to right, whatever the order of the file."""
        drawn = self._points.data
        ranks = {data.name: rank for rank, data in enumerate(self._datasets)}
        series = {data.name: series_numbers(data.survey).ravel() for data in self._datasets}
        stops = {}
        for row, (name, index) in enumerate(zip(drawn["sounding"], drawn["index"], strict=True)):
            x, y = drawn["x"][row], drawn["y"][row]
            about = f"{name}, {drawn['at'][row]}: {drawn['value'][row]}"
            order = ranks[name], series[name][index], x, row
            stops[order] = Stop(x, y, about, partial(callback, name, index))
        return [stops[order] for order in sorted(stops)]

    def ring(self, outliers: Sequence[tuple[Data, Array]]) -> None:
        """Ring the drawn data that are true here. A sounding is known by its name."""
        ringed = {(data.name, i) for data, flags in outliers for i in np.flatnonzero(flags)}
        if ringed and not self._has_rings:  # most plots never need them, and each glyph costs time
            self._has_rings = True
            rings = self.figure.scatter(
                "x", "y", source=self._rings, size=14, line_color=OUTLIER, fill_color=None
            )
            self.hover(rings, "outlier", attachment="above")
        drawn = self._points.data
        points = zip(drawn["sounding"], drawn["index"], drawn["x"], drawn["y"], strict=True)
        put_rows(self._rings, [(x, y) for name, i, x, y in points if (name, i) in ringed])

    def update(
        self,
        soundings: Sequence[tuple[Data, Responses]],
        frame_lines: bool = False,
        floor: Sequence[Line] = (),
    ) -> None:
        """The axes hold the data and the noise `floor`; with `frame_lines`, the responses too."""
        datasets = [data for data, _ in soundings]
        if datasets != self._datasets:
            self._datasets = datasets
            self._put_points()
        lines = []
        for data, responses in soundings:
            for pen, predicted in responses:
                lines += response_lines(data.survey, pen, predicted, self._part)
        self._frame([*lines, *floor] if frame_lines else floor)
        self.draw_lines([*lines, *floor])
        if self.cursor:
            self.cursor.refresh()

    def _frame(self, lines: Sequence[Line]) -> None:
        framed = [(data.name, data.survey.axis.tobytes()) for data in self._datasets]
        afresh = framed != self._framed
        self._framed = framed
        survey = self._datasets[0].survey
        heights = [self._points.data["y"], *(y for _, _, y in lines)]
        if self._is_phase:
            heights.append(survey.phase_range)
        else:
            self.figure.yaxis.axis_label = part_label(survey, self._part)
        self.figure.xaxis.axis_label = axis_label(survey)
        self.x.show(*(data.survey.axis for data in self._datasets), afresh=afresh)
        self.y.show(*heights, afresh=afresh)

    def _put_points(self) -> None:
        tables = [self._table(data, i) for i, data in enumerate(self._datasets)]
        columns = {}
        for name in tables[0]:
            column = np.concatenate([table[name] for table in tables])
            columns[name] = column if column.dtype.kind == "f" else column.tolist()
        put(self._points, **columns)
        has_negatives = INK in columns["fill"]  # those left out are crosses, which have no fill
        self.set_title(f"{self._title} (filled: negative)" if has_negatives else self._title)

    def _table(self, data: Data, number: int) -> dict[str, Array]:
        """Each sounding, and each curve of one, has its own marker."""
        y, low, high = points_with_bars(data, self._part)
        markers, colours = [], []
        for status, series in zip(data.status.flat, series_numbers(data.survey).flat, strict=True):
            marker, colour = LEFT_OUT.get(status) or (series_marker(number + series), INK)
            markers.append(marker.name)
            colours.append(colour)
        table: dict[str, Any] = {
            "x": data.survey.axis,
            "y": y,
            "low": np.where(data.used, low, np.nan),
            "high": high,
            "marker": markers,
            "colour": colours,
            "fill": np.where(data.survey.is_negative(data.values).ravel(), colours, "white"),
            "at": _places(data.survey),
            "value": self._values(data),
            "sounding": np.full(y.size, data.name),
            "index": np.arange(y.size),
        }
        is_measured = np.isfinite(y).ravel()
        return {name: np.ravel(column)[is_measured] for name, column in table.items()}

    def _values(self, data: Data) -> list[str]:
        """For the tooltip: each with its error, its unit, and why it is left out if it is."""
        y, errors = values_and_errors(data, self._part)
        y = np.where(data.survey.is_negative(data.values), -y, y)
        unit = {"phase": "°", "resistivity": " Ω·m"}.get(self._part, f" {data.survey.unit}")
        values = []
        for value, error, status in zip(words(y), words(errors), data.status.flat, strict=True):
            margin = "" if error == "nan" else f" ± {error}"
            remark = "" if status == "used" else f" ({status})"
            values.append(f"{value}{margin}{unit}{remark}")
        return values


def _places(survey: Survey) -> list[str]:
    """Where each datum lies, in words."""
    places = [f"{x} {survey.axis_unit}" for x in words(survey.axis)]
    if not survey.series:
        return places
    numbers = series_numbers(survey).flat
    return [f"{x}, {survey.series[i]}" for x, i in zip(places, numbers, strict=True)]
