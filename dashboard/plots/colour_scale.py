"""Colours that stand for values, and the bar that says which."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.models import BasicTicker, ColorBar, CustomJS, CustomJSTickFormatter, LinearColorMapper
from bokeh.palettes import Cividis256, PuOr11, RdBu11, interp_palette

from dashboard.plots.style import PALE, RESISTIVITY_COLOURS, resistivity_limits
from emcore.checks import Array

_POWER = """
const value = Number((10 ** tick).toPrecision(2))
return tick < -3 || tick > 5 ? value.toExponential() : String(value)
"""
_PLAIN = "return String(Number(tick.toPrecision(6)))"
_MEASURE_AGAIN = "Bokeh.index.find_one(figure)?.invalidate_layout()"
_PHASE_COLOURS = interp_palette(PuOr11, 64)


class Scale(NamedTuple):
    """On a log scale, `low` and `high` are powers of ten."""

    label: str
    palette: Sequence[str]
    low: float
    high: float
    is_log: bool = False

    def shade(self, values: Array) -> Array:
        """What the bar's mapper takes."""
        if not self.is_log:
            return values
        return np.log10(np.where(values > 0, values, np.nan))


SKEW_SCALE = Scale("Skew β (°)", interp_palette(RdBu11, 64), -9, 9)


def scale_for(label: str, kind: str, values: Array) -> Scale:
    """One that suits these values, which a few extreme ones must not set. See `Quantity`."""
    is_log = kind in ("resistivity", "amplitude")
    known = values[values > 0] if is_log else values[np.isfinite(values)]
    ends = np.percentile(known, [2, 98]) if known.size else np.array([1.0, 10.0])
    if is_log:
        palette = RESISTIVITY_COLOURS if kind == "resistivity" else Cividis256
        return Scale(label, palette, *resistivity_limits(ends), is_log=True)
    if kind == "ratio":
        return Scale(label, Cividis256, 0, np.ceil(10 * ends[1]) / 10)
    if 0 < np.median(ends) < 90:  # then 45°, that of uniform ground, is white
        reach = min(5 * np.ceil(np.abs(ends - 45).max() / 5 + 0.01), 45)
        return Scale(label, _PHASE_COLOURS, 45 - reach, 45 + reach)
    return Scale(label, _PHASE_COLOURS, -180, 180)


def colour_bar(mapper: Any, title: str = "", **options: Any) -> ColorBar:
    lettering: dict[str, Any] = {"title_text_font_style": "normal", "title_text_font_size": "12px"}
    return ColorBar(color_mapper=mapper, title=title, **lettering, **options)


def add_bar(figure: Any, bar: ColorBar) -> None:
    """On the right. Bokeh keeps a bar's first width, which would cut a later 10000 to 1000."""
    figure.add_layout(bar, "right")
    measure_again = CustomJS(args={"figure": figure}, code=_MEASURE_AGAIN)
    for end in "low", "high":
        bar.color_mapper.js_on_change(end, measure_again)


class ColourKey:
    """A bar beside a figure. `fill` colours a glyph by its source's column "shade".

    `blank` is the colour where there is no value.
    """

    def __init__(self, figure: Any, has_bar: bool = True, blank: str = PALE) -> None:
        self.mapper = LinearColorMapper(palette=Cividis256, low=0, high=1, nan_color=blank)
        self._ticks = CustomJSTickFormatter(code=_PLAIN)
        ticker = BasicTicker(desired_num_ticks=5)
        self._bar = colour_bar(
            self.mapper, formatter=self._ticks, ticker=ticker, width=9, padding=4
        )
        if has_bar:
            add_bar(figure, self._bar)
        self.fill = {"field": "shade", "transform": self.mapper}

    def show(self, scale: Scale) -> None:
        self._bar.title = scale.label
        self._ticks.code = _POWER if scale.is_log else _PLAIN
        if self.mapper.palette != list(scale.palette):  # Bokeh takes 3 ms to check the colours
            self.mapper.palette = list(scale.palette)
        self.mapper.update(low=float(scale.low), high=float(scale.high))
