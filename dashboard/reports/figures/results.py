"""The figure that suits each kind of result."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from dashboard.plots.posterior_grid import PosteriorGrid
from dashboard.plots.style import BLUE, VERMILION, Pen, form_colour
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.figures.layers import Layers
from dashboard.reports.figures.posterior import posterior_figure
from dashboard.reports.figures.section import section_figure
from dashboard.reports.figures.sounding import sounding_figure
from dashboard.reports.sections import has_section, placed
from emcore import BestFit, InputError, InversionResult, LayeredFit, Posterior
from emcore.field.boreholes import Borehole
from emcore.inversion.line.result import LineResult
from emcore.wording import counted


def result_figure(
    result: Any,
    settings: FigureSettings,
    boreholes: Sequence[Borehole] = (),
    smooth: InversionResult | None = None,
) -> Figure:
    if isinstance(result, Posterior):
        return posterior_figure(PosteriorGrid(result), settings)
    if isinstance(result, LineResult):
        return section_figure(placed(result, boreholes), settings)
    if has_section(result):
        return section_figure(placed(result), settings, (result.data[0], result.response[0]))
    if isinstance(result, LayeredFit):
        return layers_figure(result, settings, smooth)
    if isinstance(result, BestFit):
        return sounding_figure(_soundings(result, Pen("", BLUE)), None, settings)
    if not isinstance(result, InversionResult):
        raise InputError(f"a figure is of an inversion's result, not of a {type(result).__name__}")
    pen = Pen("", form_colour(result.misfits[0].form.name))
    layers = Layers(
        [(pen, result.ground)], result.depth_of_investigation, bool(result.settings.sea_depth)
    )
    return sounding_figure(_soundings(result, pen), layers, settings, result.outliers)


def layers_figure(
    fit: LayeredFit,
    settings: FigureSettings,
    smooth: InversionResult | None = None,
    labels: Sequence[str] = (),
) -> Figure:
    """A few layers with their equivalents, and beside them any `smooth` model of the same data."""
    pen = Pen(counted(len(fit.ground), "layer"), VERMILION)
    sea_depth = fit.earth.thickness[0] if len(fit.earth) > len(fit.ground) else 0
    equivalents = [earth.below(sea_depth) for earth in fit.equivalents] if fit.has_ranges else []
    layers = Layers([(pen, fit.ground)], under_sea=bool(sea_depth))
    if smooth:
        grounds = [(Pen("smooth model", BLUE, width=1.5), smooth.ground), *layers.grounds]
        layers = layers._replace(grounds=grounds, unseen_below=smooth.depth_of_investigation)
    layers = layers._replace(equivalents=equivalents, labels=labels)
    return sounding_figure(
        _soundings(fit, pen), layers, settings, smooth.outliers if smooth else ()
    )


def _soundings(result: Any, pen: Pen) -> list[Any]:
    pairs = zip(result.data, result.response, strict=True)
    return [(data, [(pen, response)]) for data, response in pairs]
