"""A layered result: the fit to each data set, and the models."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from dashboard.plots.curve_lines import Responses
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.figures.canvas import add_legend, new_figure, new_panel
from dashboard.reports.figures.fit import draw_curves, name_sounding
from dashboard.reports.figures.layers import Layers, draw_layers
from emcore import Data
from emcore.checks import Array

_SIDE_BY_SIDE = 11  # cm: a narrower figure has the model under the fit, unless it is low


def sounding_figure(
    soundings: Sequence[tuple[Data, Responses]],
    layers: Layers | None,
    settings: FigureSettings,
    outliers: Sequence[Array] = (),
) -> Figure:
    """Without `layers` there is only the fit to draw, whatever panels are asked for."""
    if settings.panels == "fit":
        layers = None
    elif settings.panels == "model" and layers:
        soundings = []
    rows = sum(len(data.survey.parts) for data, _ in soundings)
    is_low = settings.height is not None and settings.height < 1.2 * settings.width
    if not (rows and layers):
        figure = new_figure(settings, max(8.5, 4.2 * rows))
        grid = figure.add_gridspec(rows or 1, 1)
        place = grid[0, 0]
    elif settings.width >= _SIDE_BY_SIDE or is_low:
        figure = new_figure(settings, max(8.5, 4.2 * rows))
        grid = figure.add_gridspec(rows, 2)
        place = grid[:, 1]
    else:
        figure = new_figure(settings, 7.5 + 4.5 * rows)
        grid = figure.add_gridspec(rows + 1, 1, height_ratios=[1] * rows + [1.6])
        place = grid[rows, 0]
    if layers:
        draw_layers(new_panel(figure, place), layers, settings)
    row = 0
    for number, (data, responses) in enumerate(soundings):
        panels = [new_panel(figure, grid[row + i, 0]) for i in range(len(data.survey.parts))]
        row += len(panels)
        draw_curves(panels, data, responses, outliers[number] if outliers else None)
        if settings.site_names:
            name_sounding(panels[0], data)
    add_legend(figure)
    return figure
