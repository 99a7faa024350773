"""An inversion as a still picture. Bokeh needs a browser to make one, so this is Matplotlib.

Its colours and markers, and the lines and bars that it draws, are those of the plots on screen.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from dashboard.plots import style
from dashboard.plots.curves import points_with_bars, response_lines, series_numbers
from dashboard.plots.section import sea_outline, section_image, section_window, usual_resistivities
from dashboard.plots.style import GREY, INK, Pen
from emcore import Data, LayeredEarth, Section, curves
from emcore.checks import Array
from emcore.data.curves import axis_label, magnitude_label

_POINTS_A_PIXEL = 0.75
_HOLLOW = {"linestyle": "none", "markerfacecolor": "white", "markersize": 4.5, "zorder": 3}


def draw_figure(
    datasets: Sequence[Data],
    responses: Sequence[Array],
    earth: LayeredEarth | Section | None,
    *,
    form: str,
    unseen_below: float | None = None,
    outliers: Sequence[Array] = (),
    under_sea: bool = False,
) -> Figure:
    """The fit to each data set on the left, and the model, if there is one, on the right."""
    pen = Pen("", style.form_colour(form))
    rows = sum(_panel_count(data) for data in datasets)
    figure = Figure(figsize=(11, max(5.5, 2.4 * rows)), layout="constrained")
    if earth is None:
        grid = figure.add_gridspec(rows, 1)
    elif isinstance(earth, LayeredEarth):
        grid = figure.add_gridspec(rows, 2)
        _layers(_panel(figure, grid[:, 1]), earth, pen, unseen_below, under_sea)
    else:
        grid = figure.add_gridspec(rows, 2, width_ratios=[1, 2])
        sites = np.unique(datasets[0].survey.coordinates()["y_m"])
        _section(_panel(figure, grid[:, 1]), earth, sites)
    row = 0
    for number, (data, response) in enumerate(zip(datasets, responses, strict=True)):
        panels = [_panel(figure, grid[row + i, 0]) for i in range(_panel_count(data))]
        row += len(panels)
        if earth is None or isinstance(earth, LayeredEarth):
            _sounding(panels, data, response, pen)
            if outliers:
                _ring(panels, data, outliers[number])
            _legend(panels[0])
        else:
            _cross_plots(panels, data, response, pen)
        _set_title(panels[0], data.name)
    for panel in figure.axes:
        _label_short_log_axis(panel.xaxis)
        _label_short_log_axis(panel.yaxis)
    return figure


def _label_short_log_axis(axis: Any) -> None:
    """Over a decade or two, Matplotlib's labels run into each other, or there is only one."""
    if axis.get_scale() != "log":
        return
    decades = np.ptp(np.log10(axis.get_view_interval()))
    if decades < 2:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def _panel_count(data: Data) -> int:
    """One for amplitude, and one for any phase."""
    return 2 if data.survey.is_complex else 1


def _panel(figure: Figure, place: Any) -> Any:
    panel = figure.add_subplot(place, axisbelow=True)
    panel.grid(color=style.GRID)
    panel.spines[:].set_color(style.PALE)
    panel.tick_params(which="both", color=style.PALE, labelcolor=INK)
    panel.xaxis.label.set_color(INK)
    panel.yaxis.label.set_color(INK)
    return panel


def _set_title(panel: Any, title: str) -> None:
    panel.set_title(title, loc="left", color=INK, fontweight="bold", fontsize=11, parse_math=False)


def _stroke(pen: Pen) -> dict[str, Any]:
    return {"color": pen.colour, "linestyle": pen.dash, "linewidth": _POINTS_A_PIXEL * pen.width}


def _sounding(panels: list[Any], data: Data, response: Array, pen: Pen) -> None:
    survey = data.survey
    for panel, is_phase in zip(panels, (False, True), strict=False):
        if not is_phase and (survey.magnitude(response) > 0).any():
            panel.set_yscale("log")
        if survey.axis_is_log:
            panel.set_xscale("log")
        panel.set_xlabel(axis_label(survey))
        panel.set_ylabel("Phase (°)" if is_phase else magnitude_label(survey))
        for _, x, y in response_lines(survey, pen, response, "phase" if is_phase else "amplitude"):
            panel.plot(x, y, **_stroke(pen))
        _observations(panel, data, is_phase)


def _ring(panels: list[Any], data: Data, is_outlier: Array) -> None:
    if not is_outlier.any():
        return
    ring = {"color": style.OUTLIER, "fillstyle": "none", "markersize": 11, "label": "outlier"}
    for panel, is_phase in zip(panels, (False, True), strict=False):
        y, _, _ = points_with_bars(data, "phase" if is_phase else "amplitude")
        panel.plot(data.survey.axis[is_outlier], y[is_outlier], "o", **ring)


def _legend(panel: Any, place: str = "best") -> None:
    handles, _ = panel.get_legend_handles_labels()
    if handles:
        panel.legend(loc=place, fontsize=9, edgecolor=style.PALE, labelcolor=INK)


def _observations(panel: Any, data: Data, is_phase: bool) -> None:
    survey = data.survey
    x = survey.axis
    y, low, high = points_with_bars(data, "phase" if is_phase else "amplitude")
    for i, name in enumerate(survey.series or [""]):
        shown = data.used & (series_numbers(survey) == i)
        marker = style.series_marker(i).matplotlib
        panel.plot(x[shown], y[shown], marker=marker, color=INK, label=name, **_HOLLOW)
    for status, (left_out, colour) in style.LEFT_OUT.items():
        shown = (data.status == status) & np.isfinite(y)
        if shown.any():
            look = {"marker": left_out.matplotlib, "markersize": 6.5, "markeredgewidth": 0.5}
            panel.plot(x[shown], y[shown], color=colour, label=status, linestyle="none", **look)
    panel.set_ylim(panel.get_ylim())  # a long error bar must not squash the data
    panel.vlines(x[data.used], low[data.used], high[data.used], color=GREY, linewidth=0.8)


def _cross_plots(panels: list[Any], data: Data, response: Array, pen: Pen) -> None:
    """Predicted against observed: of the impedances, or of the tipper if it is all there is."""
    used = data.used & ~np.asarray(data.survey.is_tipper)
    name = "ρa (Ω·m)"
    if not used.any():
        used = data.used
        name = "tipper"
    observed = curves(data)
    modelled = curves(Data(data.survey, response))
    amplitude, phase = panels
    _cross_plot(amplitude, observed.amplitude[used], modelled.amplitude[used], name, pen)
    _cross_plot(phase, observed.phase[used], modelled.phase[used], "phase (°)", pen)
    amplitude.set(xscale="log", yscale="log")


def _cross_plot(panel: Any, observed: Array, predicted: Array, name: str, pen: Pen) -> None:
    ends = [np.nanmin(observed), np.nanmax(observed)]
    panel.plot(observed, predicted, ".", color=pen.colour, markersize=3)
    panel.plot(ends, ends, ":", color=INK)
    panel.set(xlabel=f"Observed {name}", ylabel="Predicted")
    panel.tick_params(axis="x", which="both", labelrotation=45)


def _layers(
    panel: Any, earth: LayeredEarth, pen: Pen, unseen_below: float | None, under_sea: bool
) -> None:
    inner = earth.interfaces
    depths = np.r_[inner[0] / 3, inner, 3 * inner[-1]] if inner.size else np.array([1, 1e4])
    panel.stairs(
        earth.resistivity, depths, orientation="horizontal", baseline=None, zorder=3, **_stroke(pen)
    )
    if unseen_below and unseen_below < depths[-1]:
        shade = {"color": GREY, "alpha": style.UNSEEN_ALPHA, "linewidth": 0}
        panel.axhspan(unseen_below, depths[-1], label="unseen by the data", **shade)
        _legend(panel, "lower left")
    panel.set(
        xscale="log",
        yscale="log",
        xlim=(earth.resistivity.min() / 2, earth.resistivity.max() * 2),
        ylim=(depths[-1], depths[0]),
        xlabel="Resistivity (Ω·m)",
        ylabel="Depth below the seafloor (m)" if under_sea else "Depth (m)",
    )
    _set_title(panel, "Model")


def _section(panel: Any, section: Section, sites: Array) -> None:
    (left, right), (top, bottom) = section_window(sites, section, depth=np.ptp(sites))
    low, high = style.resistivity_limits(usual_resistivities(section))
    cells = panel.imshow(
        10 ** section_image(section, left, right, bottom),
        extent=(left, right, bottom, 0),
        aspect="auto",
        interpolation="nearest",
        cmap=ListedColormap(style.RESISTIVITY_COLOURS),
        norm=LogNorm(10**low, 10**high),
    )
    panel.fill(*sea_outline(section, left, right), color=style.SEA, linewidth=0)
    heights = section.surface.depth_at(sites)
    panel.plot(sites / 1e3, heights / 1e3, marker="v", color=INK, **(_HOLLOW | {"markersize": 7}))
    panel.grid(visible=False)
    panel.set(xlim=(left, right), ylim=(bottom, top), xlabel="Distance (km)", ylabel="Depth (km)")
    _set_title(panel, "Model")
    bar = panel.figure.colorbar(cells, aspect=35)
    bar.set_label("Resistivity (Ω·m)", color=INK)
    bar.outline.set_color(style.PALE)
