"""How an inversion ended, in words; and where it stalled, the likely reason and a way on."""

import numpy as np

from emcore.data.forms import Asinh
from emcore.earth.layered import LayeredEarth
from emcore.earth.section import Section
from emcore.inversion.layered import typical_resistivity
from emcore.inversion.outcome import Outcome
from emcore.inversion.problem import LOG_RESISTIVITY_RANGE
from emcore.wording import counted, significant

_FAR_START = 1.5  # decades from the data's own level
_FAR_MISS = 2.0  # times the misfit that could be hoped for
_NEAR_BOUND = 1.1
_ROOM_NEEDED = 2  # decades: a model swings this much further than the data's usual level


def message_on(result: Outcome) -> str:
    target = significant(result.target, 4)
    iterations = counted(len(result.iterations), "iteration")
    if result.method == "nlcg":
        iterations += " of conjugate gradients"
    is_blocky = result.settings.norm == "l1"
    measure = "total variation" if is_blocky else "roughness"
    fit = f"rms {result.rms:.2f}, {measure} {result.roughness:.3f}"
    missed = f"Target rms {target:g} not reached"

    if result.status == "unfinished":
        return f"Not converged: stopped at the limit of {iterations}, with {fit}."
    if result.status == "unreachable" and result.bound:
        return (
            f"{missed}: no layered earth fits better than rms {result.bound.rms:.2f}"
            f"{bound_proviso(result)}. "
            f"This {'blocky' if is_blocky else 'smooth'} one has {fit}."
        )
    if not result.converged and not result.iterations:
        return f"{missed}: stalled at the start, with {fit}. {_likely_reason(result)}"
    if not result.converged:
        return (
            f"{missed}: stalled at rms {result.best_rms:.2f} after {iterations}. "
            f"This model has {fit}. {_likely_reason(result)}"
        )
    if result.method == "nlcg":
        return f"Target rms {target:g} reached after {iterations}: {fit}."
    if result.rms < 0.99 * target:
        is_flat = result.roughness < 1e-3
        reason = "no roughness is needed" if is_flat else "nothing smoother was found"
        return f"Converged in {iterations}, below the target of {target:g}, as {reason}: {fit}."
    model = "simplest blocky model" if is_blocky else "smoothest model"
    return f"Converged in {iterations} to the {model} at {fit}."


def bound_proviso(result: Outcome) -> str:
    """The end of a sentence on the bound, where that is not for the data as they came."""
    changes = []
    if result.shifts:
        changes.append("these shifts")
    if any(outliers.any() for outliers in result.outliers):
        changes.append("the outliers weighed down")
    return f", with {' and '.join(changes)}" if changes else ""


def is_far_from_best(result: Outcome) -> bool:
    """Whether the search itself failed, rather than the data or the layers."""
    hoped_for = max(result.target, result.bound.attained_rms if result.bound else 1)
    return result.best_rms > _FAR_MISS * hoped_for


def may_gain_by_log_form(result: Outcome) -> bool:
    """Not if it was used; nor for data of both signs, where it is the asinh form that was used."""
    return not all(
        misfit.form.name == "log"
        or (misfit.data.survey.is_signed and all(isinstance(part, Asinh) for part in misfit.parts))
        for misfit in result.misfits
    )


def advice_on_start(result: Outcome) -> str:
    """Empty unless the user's start is far from the level of the data."""
    start = result.settings.start
    if start is None:
        return ""
    values = start.resistivity if isinstance(start, LayeredEarth | Section) else [start]
    usual = _usual_resistivity(result)
    decades = np.abs(np.log10(values) - np.log10(usual)).mean()
    if decades < _FAR_START:
        return ""
    return (
        "The start is the likely reason, since the misfit can be flat so far from the data: "
        f"try one near {significant(usual, 1):g} Ω·m."
    )


def _limit_met(result: Outcome) -> float | None:
    """The end of the allowed range (Ω·m) that the data themselves lie at or beyond, if any."""
    level = np.log10(_usual_resistivity(result))
    low, high = LOG_RESISTIVITY_RANGE
    if level < low + _ROOM_NEEDED:
        return 10**low
    return 10**high if level > high - _ROOM_NEEDED else None


def _usual_resistivity(result: Outcome) -> float:
    return typical_resistivity([data for data in result.data if data.used.any()])


def _likely_reason(result: Outcome) -> str:
    settings = result.settings
    bound = result.bound
    within_reach = f"aim for rms {np.ceil(105 * result.best_rms) / 100:g}"
    if limit := _limit_met(result):
        return (
            f"The data lie near or beyond {limit:g} Ω·m, the limit of the model's resistivity: "
            "check their units."
        )
    if is_far_from_best(result):
        if advice := advice_on_start(result):
            return advice
        if may_gain_by_log_form(result):
            return "This form's misfit can have false minima: try the log form, or another start."
    if bound and result.shifts and bound.rms > result.target:
        return f"With these shifts no layered earth reaches it: mask outliers, or {within_reach}."
    if bound and not bound.is_attainable and bound.attained_rms > result.target:
        return f"The soundings seem to disagree: try them apart or with shifts, or {within_reach}."
    if bound and result.best_rms < _NEAR_BOUND * bound.attained_rms:
        return (
            f"It is so near the best possible fit, rms {bound.attained_rms:.2f}, that only an "
            f"extreme model reaches it: {within_reach}."
        )
    if result.method == "nlcg":
        return f"Conjugate gradients slow down near a close fit: try Occam, or {within_reach}."
    if not isinstance(result.earth, LayeredEarth):
        shifts = "" if settings.shifts else "solve for static shifts, "
        return (
            "The data may be distorted or not two-dimensional, or their errors too small: "
            f"{shifts}raise the error floor, try the robust misfit, or {within_reach}."
        )
    choices = (settings.layers, settings.thickness, settings.top, settings.bottom)
    if any(choice is not None for choice in choices):
        return "The layers may be too few, or miss depths that matter: try more, or the default."
    if bound:
        return f"The data ask for sharper layers than these: try a few layers, or {within_reach}."
    floor = "a higher floor" if any(data.floor for data in result.data) else "a floor"
    usual = f"may be too small, or the earth not layered: try {floor}, or {within_reach}."
    for data in result.data:
        if data.survey.doubtful_setup and data.notes:  # synthetic data come with no assumptions
            return f"Check {data.survey.doubtful_setup} first. Or the errors {usual}"
    return f"The errors {usual}"
