"""What a misfit curve or map shows, in words."""

from collections.abc import Sequence

import numpy as np

from dashboard.models.trials import Varied
from dashboard.plots.base import figures
from dashboard.plots.misfit import Route
from dashboard.plots.style import Pen, form_colour, short_name
from emcore.analysis import MisfitCurve, MisfitMap
from emcore.checks import Array
from emcore.wording import counted, with_and

_NEAR_ENOUGH = 1.5
_STOPS = {
    "minimum": "is stuck in a local minimum at",
    "flat": "stalls where the curve is flat, at",
    "edge": "runs off the range at",
}


def route(name: str, curve: MisfitCurve, start: float, truth: float, unit: str) -> Route:
    """Without a `truth`, the goal is the form's own best fit."""
    goal = curve.best if np.isnan(truth) else truth
    descent = curve.descend(start)
    basin = curve.basin(goal)
    in_valley = basin is not None and basin[0] <= descent.value <= basin[1]
    arrives = in_valley and 1 / _NEAR_ENOUGH < descent.value / goal < _NEAR_ENOUGH
    if arrives:
        ending = "arrives at"
    elif in_valley:
        ending = "finds the right valley, whose minimum is at"
    else:
        ending = _STOPS[descent.stop]
    outcome = f"{short_name(name)} {ending} {figures(descent.value)} {unit}"
    pen = Pen(short_name(name), form_colour(name), "dashed" if "-only" in name else "solid", 2)
    return Route(pen, curve, descent, basin, outcome, arrives)


def curve_finding(routes: Sequence[Route], start: float, unit: str, goal: str) -> str:
    return f"{_minima(routes)}. From {figures(start)} {unit}, {_arrivals(routes, goal)}"


def _minima(routes: Sequence[Route]) -> str:
    if len(routes) > 1 and all(route.curve.minima.size == 1 for route in routes):
        return "Each form has one minimum here"
    first, *others = routes
    counts = [f"{first.pen.label} has {counted(first.curve.minima.size, 'minimum', 'minima')}"]
    counts += [f"{route.pen.label} has {route.curve.minima.size}" for route in others]
    return with_and(counts)


def _arrivals(routes: Sequence[Route], goal: str) -> str:
    arrived = [route.pen.label for route in routes if route.arrives]
    if not arrived:
        return f"no form reaches {goal}"
    if len(arrived) == len(routes) > 1:
        return f"every form reaches {goal}"
    only = "only " if len(arrived) < len(routes) else ""
    return f"{only}{with_and(arrived)} {'reach' if arrived[1:] else 'reaches'} {goal}"


def map_finding(misfit: MisfitMap, pair: Sequence[Varied]) -> str:
    """The 95 % ranges; and for one layer's ρ and h, the product or ratio that is better known."""
    allowed = misfit.allowed(0.95)
    ranges = [
        f"{_range(values, axis)} {each.unit}"
        for each, values, axis in zip(pair, allowed, (misfit.first, misfit.second), strict=True)
    ]
    opening = f"At 95 %, the {pair[0].label.lower()} is {ranges[0]}"
    finding = f"{opening} and the {pair[1].label.lower()} is {ranges[1]}"
    by_kind = {each.parameter.kind: values for each, values in zip(pair, allowed, strict=True)}
    if len(by_kind) == 2 and pair[0].parameter.layer == pair[1].parameter.layer:
        finding = f"{opening} and its {pair[1].parameter.kind} is {ranges[1]}"
        rho, h = by_kind["resistivity"], by_kind["thickness"]
        for name, values, unit in (
            ("conductance h/ρ", h / rho, "S"),
            ("transverse resistance ρh", rho * h, "Ω·m²"),
        ):
            if np.ptp(np.log(values)) < min(np.ptp(np.log(rho)), np.ptp(np.log(h))) / 2:
                return f"{finding}, but its {name} is {_range(values)} {unit}"
    return finding


def _range(values: Array, axis: Array | None = None) -> str:
    """An end that touches the edge of the map may lie beyond it."""
    low, high = values.min(), values.max()
    start, end = figures(low), figures(high)
    if axis is not None and low == axis[0]:
        start = f"≤{start}"
    if axis is not None and high == axis[-1]:
        end = f"≥{end}"
    return f"{start} to {end}"
