"""A posterior: the fit, the density of resistivity, the interfaces and the number of layers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.figure import Figure

from dashboard.plots.geometry import staircase
from dashboard.plots.posterior_grid import (
    BAR_ALPHA,
    DENSITY_COLOURS,
    PRIOR_PEN,
    PosteriorGrid,
    all_band_lines,
)
from dashboard.plots.style import INK, Pen
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.figures.canvas import (
    add_legend,
    label_axes,
    label_colour_bar,
    new_figure,
    new_panel,
    stroke,
)
from dashboard.reports.figures.fit import draw_curves, name_sounding
from dashboard.reports.figures.layers import log_depths
from dashboard.reports.figures.lettering import SIZE
from emcore import LayeredEarth

_SIDE_BY_SIDE = 13  # cm: a narrower figure has the fit under the model


def posterior_figure(
    grid: PosteriorGrid,
    settings: FigureSettings,
    exact: PosteriorGrid | None = None,
    grounds: Sequence[tuple[Pen, LayeredEarth]] = (),
) -> Figure:
    """`grounds` are drawn over the density, and so are the bands of the `exact` form."""
    rows = sum(len(data.survey.parts) for data in grid.posterior.data)
    if has_counts := len(grid.posterior.layer_probability) > 1:
        rows += 1
    fit: Any = None  # the places of the two halves
    model: Any = None
    if settings.panels == "model":
        figure = new_figure(settings, 11.5)
        model = figure.add_gridspec()[0]
    elif settings.panels == "fit":
        figure = new_figure(settings, max(8.5, 3.8 * rows))
        fit = figure.add_gridspec()[0]
    elif settings.width >= _SIDE_BY_SIDE:
        figure = new_figure(settings, max(12, 3.8 * rows))
        halves = figure.add_gridspec(1, 2, width_ratios=[1, 2])
        fit, model = halves[0], halves[1]
    else:
        figure = new_figure(settings, 11 + 3.5 * rows)
        halves = figure.add_gridspec(2, 1, height_ratios=[3, rows])
        model, fit = halves[0], halves[1]
    if model is not None:
        places = model.subgridspec(1, 2, width_ratios=[3, 1])
        left, right = new_panel(figure, places[0]), new_panel(figure, places[1])
        _draw_density(left, grid, exact, grounds, settings)
        _draw_interfaces(right, left, grid)
    if fit is not None:
        panels = [new_panel(figure, place) for place in fit.subgridspec(rows, 1)]
        _draw_fit(panels, grid, settings)
        if has_counts:
            _draw_counts(panels[-1], grid)
    if not all(each.posterior.converged for each in (grid, exact) if each):
        figure.suptitle("Not converged: the ranges may be wrong", fontsize=SIZE, color=INK)
    add_legend(figure)
    return figure


def _draw_density(
    panel: Any,
    grid: PosteriorGrid,
    exact: PosteriorGrid | None,
    grounds: Sequence[tuple[Pen, LayeredEarth]],
    settings: FigureSettings,
) -> None:
    across, down = grid.resistivity_edges, grid.depth_edges
    cells = panel.pcolormesh(
        across,
        down,
        grid.density / np.log10(across[1] / across[0]),
        cmap=LinearSegmentedColormap.from_list("density", DENSITY_COLOURS),
        norm=PowerNorm(0.5, vmin=0),
        rasterized=True,
    )
    top, bottom = settings.depth_range or (down[0], down[-1])
    is_log = settings.depth_scale != "linear"
    if is_log:
        top, bottom = log_depths(top, bottom, down[0])
    others = [staircase(pen, ground, top, bottom) for pen, ground in grounds]
    for pen, x, y in [*all_band_lines(grid, exact), *others, grid.prior_box()]:
        panel.plot(x, y, label=pen.label, **stroke(pen))
    shown = np.concatenate([across, *(x for _, x, _ in others)])
    panel.set(
        xscale="log",
        yscale="log" if is_log else "linear",
        xlim=settings.colour_limits or (shown.min() / 1.3, shown.max() * 1.3),
        ylim=(bottom, top),
    )
    label_axes(panel, "Resistivity (Ω·m)", grid.depth_label)
    bar = panel.figure.colorbar(cells, ax=panel, location="top", aspect=35, pad=0.01)
    label_colour_bar(bar, "Probability per decade of resistivity")
    bar.ax.tick_params(pad=1)
    bar.set_ticks([tick for tick in (0, 0.1, 0.3, 1, 3, 10, 30) if tick <= cells.norm.vmax])
    bar.ax.xaxis.set_major_formatter("{x:g}")


def _draw_interfaces(panel: Any, beside: Any, grid: PosteriorGrid) -> None:
    chance = 100 * grid.interfaces
    panel.stairs(
        chance,
        grid.depth_edges,
        orientation="horizontal",
        fill=True,
        color=grid.colour,
        alpha=BAR_ALPHA,
    )
    in_prior = [100 * grid.interfaces_in_prior] * 2
    panel.plot(in_prior, grid.posterior.prior.depth, **stroke(PRIOR_PEN))
    panel.set(yscale=beside.get_yscale(), ylim=beside.get_ylim())
    panel.set_xlim(0, max(1.1 * chance.max(), 1.1 * in_prior[0], 1))
    label_axes(panel, "Interface (%)", "")
    panel.tick_params(labelleft=False)


def _draw_fit(panels: list[Any], grid: PosteriorGrid, settings: FigureSettings) -> None:
    for data, responses in grid.soundings():
        count = len(data.survey.parts)
        own, panels = panels[:count], panels[count:]
        draw_curves(own, data, responses)
        if settings.site_names:
            name_sounding(own[0], data)


def _draw_counts(panel: Any, grid: PosteriorGrid) -> None:
    chances = grid.posterior.layer_probability
    panel.bar(
        list(chances), [100 * each for each in chances.values()], color=grid.colour, alpha=BAR_ALPHA
    )
    ends = min(chances) - 0.5, max(chances) + 0.5
    panel.plot(ends, [100 / len(chances)] * 2, **stroke(PRIOR_PEN))
    label_axes(panel, "Number of layers", "Chance (%)")
    panel.set_xticks(list(chances)[:: len(chances) // 7 + 1])
