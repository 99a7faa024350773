"""The frame that every plot is drawn in."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    CustomJSTicker,
    CustomJSTickFormatter,
    HoverTool,
    NoOverlap,
    Range1d,
    Span,
)
from bokeh.plotting import figure
from numpy.typing import ArrayLike

from dashboard.plots.cursor import Cursor
from dashboard.plots.style import GRID, INK, PALE, Line
from emcore.wording import significant

# Decades; or, on an axis that is zoomed too far to hold two of them, round numbers.
_LOG_TICKS = """
const low = Math.min(cb_data.start, cb_data.end), high = Math.max(cb_data.start, cb_data.end)
if (!(low > 0 && high > low && isFinite(high))) return []
const within = (ticks) => ticks.filter(tick => tick >= low && tick <= high)
const decades = []
for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power++) {
  decades.push(10 ** power)
}
if (within(decades).length >= 2) return within(decades)
const finer = within(decades.flatMap(decade => [decade, 2 * decade, 5 * decade]))
if (finer.length >= 3) return finer
const unit = 10 ** Math.floor(Math.log10((high - low) / 3))
const step = unit * [5, 2, 1].find(factor => (high - low) / (factor * unit) >= 2.999)
return within(Array.from({length: 9}, (_, i) => (Math.ceil(low / step) + i) * step))
"""
_LOG_LABEL = """
const [digits, power] = Number(tick.toPrecision(6)).toExponential().split("e").map(Number)
if (power >= -2 && power <= 3) return String(Number(tick.toPrecision(6)))
const raised = [...String(power)].map(c => c == "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c]).join("")
return (digits == 1 ? "10" : digits + "×10") + raised
"""


class Axis:
    """An axis whose ends are whole steps, and move only when the values leave them.

    A log axis steps in half decades; a linear one has a `step`, or with 0 finds its own.
    `least` is the fewest steps to show.
    """

    def __init__(
        self, label: str, *, step: float | None = None, least: int = 4, downward: bool = False
    ) -> None:
        self.label = label
        self.is_log = step is None
        self._step = 0.5 if step is None else step
        self._least = least
        self._downward = downward
        self._ends: tuple[float, float] | None = None  # in decades, on a log axis
        self.range = Range1d(1, 10)

    @property
    def limits(self) -> tuple[float, float]:
        """The low end and the high end."""
        low, high = self._ends or (0, 1)
        return (10.0**low, 10.0**high) if self.is_log else (low, high)

    def holds(self, value: float | None) -> bool:
        low, high = self.limits
        return value is not None and low <= value <= high

    def show(self, *values: ArrayLike, afresh: bool = False) -> None:
        """Bring the values into view. `afresh` also gives up room that they do not need."""
        shown = np.concatenate([np.ravel(each) for each in values], dtype=float)
        if self.is_log:
            shown = np.log10(shown[shown > 0])
        shown = shown[np.isfinite(shown)]
        if not shown.size:
            return
        step = self._step or 10 ** np.floor(np.log10(np.ptp(shown) or 1)) / 2
        least = shown.min() + 1e-6 * step  # rounding must not cost a whole step
        most = shown.max() - 1e-6 * step
        low, high = self._whole_steps(least, most, step)
        if self._ends and not afresh:
            old_low, old_high = self._ends
            widest = 2 * (high - low + step)  # any wider, and the values would look lost
            if old_low <= least and most <= old_high and old_high - old_low <= widest:
                return
            if max(high, old_high) - min(low, old_low) <= widest:
                low = min(low, old_low)
                high = max(high, old_high)
        self._set(low, high)

    def fix(self, low: float, high: float, margin: float = 0.025) -> None:
        """Show just this range."""
        if self.is_log:
            low, high = np.log10([low, high])
        self._set(low, high, margin)

    def _whole_steps(self, least: float, most: float, step: float) -> tuple[float, float]:
        low = step * np.floor(least / step)
        high = step * np.ceil(most / step)
        while high - low < (self._least - 0.5) * step:
            if least - low < high - most:
                low -= step
            else:
                high += step
        return low, high

    def _set(self, low: float, high: float, margin: float = 0.025) -> None:
        if (low, high) == self._ends:
            return
        self._ends = float(low), float(high)
        room = margin * (high - low)
        ends = np.array([low - room, high + room])
        if self.is_log:
            ends = 10.0**ends
        start, end = reversed(ends) if self._downward else ends
        self.range.update(start=start, end=end, reset_start=start, reset_end=end)

    def dress(self, axis: Any) -> None:
        axis.update(
            axis_label=self.label,
            axis_label_text_font_style="normal",
            axis_label_text_font_size="12px",
            axis_label_text_color=INK,
            axis_label_standoff=3,
            axis_line_color=None,
            major_tick_line_color=PALE,
            major_tick_in=0,
            major_tick_out=4,
            minor_tick_line_color=None,
        )
        if self.is_log:
            axis.update(**log_ticks(), major_label_policy=NoOverlap())


class Plot:
    """A titled figure with two `Axis`, and any number of lines."""

    def __init__(self, name: str, title: str, x: Axis, y: Axis, *, zoom: bool = True) -> None:
        self.x, self.y = x, y
        self.cursor: Cursor | None = None  # if there is something in it to click
        self.figure = figure(
            name=name,
            title=title,
            x_range=x.range,
            y_range=y.range,
            x_axis_type="log" if x.is_log else "linear",
            y_axis_type="log" if y.is_log else "linear",
            tools="box_zoom,pan,reset,save" if zoom else "save",
            toolbar_location="above",
            sizing_mode="stretch_both",
            min_border_left=54,
            min_border_right=12,
            min_border_top=4,
            outline_line_color=PALE,
        )
        self.figure.toolbar.update(logo=None, autohide=True)
        if zoom:
            self.figure.toolbar.active_drag = self.figure.tools[0]
        self.figure.title.update(text_font_size="13px", text_color=INK, standoff=4)
        self.figure.grid.grid_line_color = GRID
        x.dress(self.figure.xaxis[0])
        y.dress(self.figure.yaxis[0])
        self._lines = self.source("lines", "xs", "ys", "label", "colour", "dash", "width")
        self.lines = self.figure.multi_line(
            "xs",
            "ys",
            source=self._lines,
            line_color="colour",
            line_dash="dash",
            line_width="width",
            line_join="round",
        )

    def set_title(self, title: str) -> None:
        self.figure.title.text = title

    def source(self, role: str, *columns: str) -> ColumnDataSource:
        data: dict[str, list[Any]] = {column: [] for column in columns}
        return ColumnDataSource(data, name=f"{self.figure.name}-{role}")

    def guide(self, dimension: str, dash: str = "dotted", colour: str = INK) -> Span:
        """A line across the whole "width" or "height", for `place`."""
        span = Span(dimension=dimension, line_color=colour, line_dash=dash, visible=False)
        self.figure.add_layout(span)
        return span

    def hover(
        self, renderer: Any, tooltips: list[tuple[str, str]] | str, **options: Any
    ) -> HoverTool:
        tool = HoverTool(renderers=[renderer], tooltips=tooltips, visible=False, **options)
        self.figure.add_tools(tool)
        return tool

    def on_pointer(self, event: type, callback: Callable[[float, float], object]) -> None:
        """Call back with the position of a `MouseMove` or `Tap` inside the axes."""

        def pointed(at: Any) -> None:
            if self.x.holds(at.x) and self.y.holds(at.y):
                callback(at.x, at.y)

        self.figure.on_event(event, pointed)

    def draw_lines(self, lines: Sequence[Line]) -> None:
        pens = [pen for pen, _, _ in lines]
        put(
            self._lines,
            xs=[np.asarray(x, dtype=float) for _, x, _ in lines],
            ys=[np.asarray(y, dtype=float) for _, _, y in lines],
            label=[pen.label for pen in pens],
            colour=[pen.colour for pen in pens],
            dash=[pen.dash for pen in pens],
            width=[pen.width for pen in pens],
        )


def log_ticks() -> dict[str, Any]:
    """Options for a logarithmic axis or colour bar."""
    return {
        "ticker": CustomJSTicker(major_code=_LOG_TICKS),
        "formatter": CustomJSTickFormatter(code=_LOG_LABEL),
    }


def place(guide: Span, location: float) -> None:
    """NaN hides it."""
    if np.isnan(location):
        guide.visible = False
    else:
        guide.update(location=location, visible=True)


def put_rows(source: ColumnDataSource, rows: Sequence[Sequence[Any]]) -> None:
    """`put`, from rows in the order of the source's columns."""
    put(source, **{name: [row[i] for row in rows] for i, name in enumerate(source.data)})


def put(source: ColumnDataSource, **columns: Any) -> None:
    """Replace a source's data, unless that would only make the browser paint the same again."""
    if not all(_same(source.data[name], column) for name, column in columns.items()):
        source.data = columns


def _same(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return np.array_equal(old, new, equal_nan=new.dtype.kind == "f")
    if isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    return bool(old == new)


def words(values: ArrayLike) -> list[str]:
    """Numbers for a tooltip, to four figures."""
    return [f"{value:.4g}" if abs(value) < 1e4 else f"{value:.0f}" for value in np.ravel(values)]


def figures(value: float, count: int = 3) -> str:
    """A number for a sentence, rounded to `count` significant figures."""
    return words(significant(value, count))[0]
