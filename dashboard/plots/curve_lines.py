"""The points, bars and lines of a sounding's curves, for the screen and for paper alike."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.plots.style import Line, Pen, series_marker
from emcore import Data, Survey, curves
from emcore.checks import Array

Responses = Sequence[tuple[Pen, Array]]  # of several models, to one survey
_LONGEST_BAR = 20  # as a relative error: far off any plot, yet finite


def series_key(survey: Survey) -> list[str]:
    """Which marker stands for which of the survey's curves."""
    return [f"{series_marker(i).symbol} {name}" for i, name in enumerate(survey.series)]


def series_lines(survey: Survey, pen: Pen, y: Array, jump: float = np.inf) -> list[Line]:
    """A line for each of the survey's curves.

    It is broken where two stretches overlap, and wherever it would jump by more than `jump`.
    """
    lines = []
    for xs, ys, stretch in zip(*np.atleast_2d(survey.axis, y, survey.stretches()), strict=True):
        order = np.lexsort([xs, stretch])
        ends = np.flatnonzero((np.diff(stretch[order]) != 0) & (np.diff(xs[order]) <= 0)) + 1
        xs, ys = np.insert(xs[order], ends, np.nan), np.insert(ys[order], ends, np.nan)
        lines.append((pen, *broken_at_jumps(xs, ys, jump)))
    return lines


def broken_at_jumps(x: Array, y: Array, jump: float) -> tuple[Array, Array]:
    breaks = np.flatnonzero(np.abs(np.diff(y)) > jump) + 1
    return np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan)


def series_numbers(survey: Survey) -> Array:
    """For each datum, which of the survey's curves it lies on."""
    rows, columns = np.atleast_2d(survey.axis).shape
    return np.repeat(np.arange(rows), columns).reshape(survey.axis.shape)


def points_with_bars(data: Data, part: str) -> tuple[Array, Array, Array]:
    """The values to draw, and the low and high ends of their error bars."""
    y, error = values_and_errors(data, part)
    if part == "phase":
        return y, y - error, y + error
    # Bars are symmetric on the log axis, as the log form takes them to be.
    with np.errstate(invalid="ignore"):
        factor = np.exp(np.minimum(error / y, _LONGEST_BAR))
    return y, y / factor, y * factor


def values_and_errors(data: Data, part: str) -> tuple[Array, Array]:
    observed, survey = curves(data), data.survey
    if part == "phase":
        return observed.phase, observed.phase_error
    y, relative_error = observed.amplitude, observed.relative_error
    if part == "resistivity":
        y = survey.apparent_resistivity(data.values)
        relative_error = relative_error * abs(survey.resistivity_power or 1)
    with np.errstate(invalid="ignore"):  # a value of 0 has no relative error
        return y, y * relative_error


def response_lines(survey: Survey, pen: Pen, predicted: Array, part: str) -> list[Line]:
    if part == "phase":
        return series_lines(survey, pen, np.angle(predicted, deg=True), jump=180)
    if part == "resistivity":
        return series_lines(survey, pen, survey.apparent_resistivity(predicted))
    size, is_negative = survey.magnitude(predicted), survey.is_negative(predicted)
    lines = series_lines(survey, pen, np.where(is_negative, np.nan, size))
    if is_negative.any():
        dotted = replace(pen, dash="dotted")
        lines += series_lines(survey, dotted, np.where(is_negative, size, np.nan))
    return lines
