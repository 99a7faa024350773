"""A profile's residuals, by site and period."""

from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from dashboard.plots.geometry import cell_edges
from dashboard.plots.style import LARGE_RESIDUAL, RESIDUAL_COLOURS
from dashboard.reports.figures.canvas import add_colour_bar, label_axes, new_panel, set_title
from emcore import Data
from emcore.checks import Array
from emcore.inversion.visibility import residual_grids

_COLOURS = {
    "cmap": LinearSegmentedColormap.from_list("residuals", RESIDUAL_COLOURS),
    "vmin": -LARGE_RESIDUAL,
    "vmax": LARGE_RESIDUAL,
}


def draw_residuals(
    figure: Any, place: Any, data: Data, response: Array, metres: float, x_label: str
) -> None:
    """A column for each mode, and a row each for amplitude and phase. x is in units of `metres`."""
    survey: Any = data.survey
    grids = residual_grids(data, response)
    x, period = cell_edges(survey.y / metres), 10 ** cell_edges(np.log10(survey.period))
    cells, panels = place.subgridspec(len(grids), len(survey.components)), []
    for row, (part, grid) in enumerate(grids.items()):
        for column, mode in enumerate(survey.components):
            panel = new_panel(figure, cells[row, column])
            panels.append(panel)
            mesh = panel.pcolormesh(x, period, grid[column], **_COLOURS, rasterized=True)
            panel.set(yscale="log", ylim=period[[-1, 0]])
            panel.grid(visible=False)
            is_last = row == len(grids) - 1
            label_axes(panel, x_label if is_last else "", "" if column else "Period (s)")
            panel.tick_params(labelleft=not column, labelbottom=is_last)
            set_title(panel, f"{mode} {part}")
    add_colour_bar(mesh, panels, "Residual (errors)", np.array(list(grids.values())))
