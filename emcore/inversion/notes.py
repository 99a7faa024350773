"""What a user should know before trusting an inversion's result."""

from collections.abc import Iterator

import numpy as np

from emcore.analysis.residuals import neighbours
from emcore.data.forms import Phase
from emcore.data.phases import phases_outside
from emcore.earth.layered import LayeredEarth
from emcore.inversion.data_notes import assumptions_of, large_errors_in
from emcore.inversion.layered import shift_groups
from emcore.inversion.outcome import Outcome
from emcore.inversion.section_notes import notes_on_section
from emcore.inversion.verdict import advice_on_start, is_far_from_best, may_gain_by_log_form
from emcore.wording import counted, significant

_SUSPECT_DECADES = 5
_MOST_NAMED = 6
_POOR_FIT = 3.0


def notes_on(result: Outcome) -> Iterator[str]:
    yield from _assumptions(result)
    if result.settings.robust:
        yield from _outliers(result)
    if not result.converged:
        yield from _causes(result)
    elif result.rms > _POOR_FIT / 2:  # a raised target hides no fault of the data
        yield from _faults(result)
    yield from notes_on_section(result)
    yield from _trend(result)
    yield from large_errors_in(result.misfits)
    if all(isinstance(part, Phase) for misfit in result.misfits for part in misfit.parts):
        yield "Phase alone does not fix the level of resistivity: the start sets it."
    if (decades := np.ptp(np.log10(result.ground.resistivity))) > _SUSPECT_DECADES:
        yield (
            f"The model spans {decades:.0f} decades of resistivity. Distrust its extremes, and see "
            "whether a higher target removes them."
        )


def notes_on_data(result: Outcome) -> Iterator[str]:
    """What Occam found out about the data, which holds for any fit that follows on them."""
    if result.settings.robust:
        yield from _outliers(result)
    if result.rms > _POOR_FIT / 2:
        yield from _faults(result)
    yield from large_errors_in(result.misfits)


def _assumptions(result: Outcome) -> Iterator[str]:
    settings = result.settings
    yield from assumptions_of(result.misfits)
    if settings.sea_depth:
        yield f"The sea is held at {settings.sea_resistivity:g} Ω·m, to {settings.sea_depth:g} m."
    elif any(data.survey.depth for data in result.data):
        yield "The receivers lie below the surface, but no sea is held fixed."
    if len(result.earth) > len(result.start.earth):
        sea = len(result.earth) - len(result.ground)
        yield (
            f"The {len(result.start.earth) - sea} layers chosen at first made the target hard to "
            f"reach, so they were refined to {len(result.ground)}."
        )
    if settings.correct_target:
        asked = 1 if settings.target == "auto" else settings.target
        yield (
            f"The target is corrected from {asked:g} to {result.start.target:.4f}, by a "
            "formula that holds while errors are under about 15 %."
        )
    if result.shifts:
        factors = (f"{name} ×{factor:.2f}" for name, factor in result.shifts.items())
        yield f"Shifts of ρa: {', '.join(factors)}."
        if all(data.survey.fixes_level for data in result.data):
            yield "The shifts average to about 1, and that sets the level of resistivity."
    elif settings.shifts:
        yield "No shift applies: they need a VES sheet with MN segments, or MT with DC or TEM."


def _outliers(result: Outcome) -> Iterator[str]:
    if not any(outliers.any() for outliers in result.outliers):
        yield "The robust misfit found no outliers."
    for misfit, outliers in zip(result.misfits, result.outliers, strict=True):
        data = misfit.data
        if not outliers.any():
            continue
        survey = data.survey
        where = ""
        if outliers.sum() <= _MOST_NAMED and survey.dimensions == 1:
            places = np.unique(np.broadcast_to(survey.axis, survey.shape)[outliers])
            listed = ", ".join(f"{significant(place):g}" for place in places)
            where = f" ({survey.axis_name} {listed} {survey.axis_unit})"
        yield (
            f"{data.name}: {counted(int(outliers.sum()), 'outlier')} among {data.used.sum()} data "
            f"weighed down{where}. The rms counts each as an ordinary datum."
        )
        pairs = misfit.index[neighbours(misfit)]
        first, second = pairs[:, outliers.flat[pairs].all(axis=0)]
        if np.isin(second, first).any():
            yield (
                f"{data.name}: three or more outliers lie in a row. They may be signal that this "
                "model cannot fit, so look at them."
            )


def _trend(result: Outcome) -> Iterator[str]:
    structure = result.structure
    is_automatic = result.settings.target == "auto" and result.converged
    if is_automatic and result.target < result.start.target:
        lowered = (
            f"At rms {significant(result.start.target):g} the residuals followed a trend, so the "
            f"target was lowered to {significant(result.target):g}."
        )
        yield lowered if structure.found else f"{lowered} The trend is gone."
    if not structure.found:
        return
    trend = f"The residuals follow a trend (lag-one correlation {structure.correlation:.2f})"
    if is_automatic:
        yield (
            f"{trend} even near the best fit that was found: the data's errors are correlated, or "
            "they hold more than such a model can explain."
        )
    elif result.converged:
        yield (
            f"{trend}: the model leaves some of the signal unfitted, as when errors or their floor "
            "are larger than the scatter. Lower the target, or set it to auto."
        )
    else:
        yield f"{trend}, so the misfit is more than scatter."


def _causes(result: Outcome) -> Iterator[str]:
    """Why a target may have been missed. The message of a stalled run names the likeliest."""
    scatter = 1 / np.sqrt(2 * sum(map(len, result.misfits)))
    if result.best_rms < 1 + 2 * scatter:
        yield f"By chance alone, the true earth would have an rms of 1 ± {scatter:.2f}."
        return
    yield from _faults(result)
    if result.status == "unreachable" and result.bound:
        robust = "" if result.settings.robust else " or try the robust misfit"
        yield (
            f"Mask outliers{robust}, raise the error floor, "
            f"or aim for rms {result.bound.suggested_target:g}."
        )
        if is_far_from_best(result):
            other = "the log form" if may_gain_by_log_form(result) else "more layers"
            advice = advice_on_start(result) or f"Try another start, or {other}."
            yield f"The search also stalled far short of the best possible fit. {advice}"
        return
    if isinstance(result.earth, LayeredEarth) and len(result.data) > 1 and not result.shifts:
        _, shifts = shift_groups(list(result.data))
        yield f"The soundings may disagree: try them apart{', or with shifts' if shifts else ''}."
    yield "Outliers, errors that are too small, or too few layers can put a target out of reach."
    if may_gain_by_log_form(result):
        yield "So can a start where the misfit is flat: try another start, or the log form."
    elif not result.bound and _may_gain_by_another_start(result):
        yield "So can a false minimum: try another start."


def _may_gain_by_another_start(result: Outcome) -> bool:
    """After a wide miss, unless the inversion has tried others itself."""
    has_tried = any(data.survey.changes_sign for data in result.data)
    return is_far_from_best(result) and not has_tried


def _faults(result: Outcome) -> Iterator[str]:
    for data in result.data:
        segments = data.survey.segments(data.used)
        if segments and not result.settings.shifts:
            yield f"{data.name}: its {len(segments)} MN segments may not join: try shifts."
        low, high = data.survey.phase_range
        if outside := phases_outside(data, low, high).sum():
            yield (
                f"{data.name}: {outside} of the phases lie outside a layered earth's "
                f"{low} to {high}°."
            )
    if result.bound and result.bound.rms > _POOR_FIT:
        yield "These data are far from any layered earth's: the model says little about the ground."
