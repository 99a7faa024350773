"""What a site shows in a pseudosection: one column of values, against period, spacing or time."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.data.curves import axis_label, curves, magnitude_label
from emcore.data.observed import Data


class Quantity(NamedTuple):
    """`label` has the unit. `kind` is "resistivity", "phase", "amplitude" (log) or "ratio"."""

    label: str
    kind: str
    values: Array


class Trace(NamedTuple):
    """The data that a site has. `indices` count them as `Site.datum` does.

    `component` is what a mask drawn on this trace applies to, as in `Datum`.
    """

    axis: Array
    axis_label: str
    quantities: tuple[Quantity, ...]
    is_masked: Array
    indices: Array
    component: str = ""


Traces = dict[str, Callable[[], Trace]]  # by name, to be worked out only when they are wanted


def trace_of(data: Data, component: str = "", series: int | None = None) -> Trace:
    """Apparent resistivity, or amplitude if the method has none; and phase if it has that."""
    survey, drawn = data.survey, curves(data)
    resistivity = survey.apparent_resistivity(data.values)
    if np.isfinite(resistivity).any():
        resistivity = np.where(np.isnan(drawn.amplitude), np.nan, resistivity)
        quantities = [Quantity(f"{survey.resistivity_name} (Ω·m)", "resistivity", resistivity)]
    else:
        quantities = []
    if not quantities or "resistivity" in survey.parts:
        quantities.append(Quantity(magnitude_label(survey), "amplitude", drawn.amplitude))
    if survey.is_complex:
        phase = np.where(np.isinf(drawn.phase_error), np.nan, np.angle(data.values, deg=True))
        quantities.append(Quantity("Phase (°)", "phase", phase))
    is_shown = ~np.isnan(data.values) & (survey.axis > 0)
    if series is not None:
        is_shown &= (np.arange(len(data.values)) == series)[:, None]
    return Trace(
        axis=np.broadcast_to(survey.axis, is_shown.shape)[is_shown],
        axis_label=axis_label(survey),
        quantities=tuple(each._replace(values=each.values[is_shown]) for each in quantities),
        is_masked=data.mask[is_shown],
        indices=np.flatnonzero(is_shown),
        component=component,
    )


def traces_of(data: Data) -> Traces:
    """One for each of the survey's curves."""
    method, series = data.survey.method, data.survey.series
    if not series:
        return {method: partial(trace_of, data)}
    return {f"{method}, {name}": partial(trace_of, data, "", i) for i, name in enumerate(series)}
