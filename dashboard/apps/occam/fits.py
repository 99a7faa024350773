"""The inversions on the page, each at the iteration that the player shows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dashboard.plots.style import Pen, form_colour
from emcore import InversionResult, Iteration, LayeredEarth
from emcore.checks import Array
from emcore.data.forms import Asinh

_DASHES = ("solid", "dashed", "dotted")  # so that forms that agree can all be seen


class Fit(NamedTuple):
    pen: Pen
    result: InversionResult
    shown: Iteration

    @property
    def ground(self) -> LayeredEarth:
        return self.shown.earth.below(self.result.settings.sea_depth)

    @property
    def residuals(self) -> Array:
        """Of all its data."""
        return np.concatenate(self.shown.residuals)


def fits_at(results: Sequence[InversionResult], number: int) -> list[Fit]:
    return [
        Fit(_pen(result, dash), result, iteration_at(result, number))
        for result, dash in zip(results, _DASHES, strict=False)
    ]


def iteration_at(result: InversionResult, number: int) -> Iteration:
    """That iteration, or the last if the inversion ended before it."""
    return result.history[min(number, len(result.iterations))]


def _pen(result: InversionResult, dash: str) -> Pen:
    form = result.misfits[0].form
    if all(isinstance(part, Asinh) for misfit in result.misfits for part in misfit.parts):
        return Pen("Asinh", form_colour(form.name), dash)  # also where it stands in for the log
    has_phase = any(data.survey.is_complex for data in result.data)
    label = form.label if has_phase else form.label.removesuffix(" and phase")
    return Pen(label, form_colour(form.name), dash)
