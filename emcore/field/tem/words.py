"""What is assumed of a TEM sounding, and what is set aside, in sentences."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from emcore.checks import Array
from emcore.field.tem.doubts import disagreement, tail_gates
from emcore.field.tem.moment import VOLTAGE_UNITS, Moment
from emcore.field.tem.screening import REASONS, errors_of, has_errors, shows_polarisation
from emcore.wording import capitalised, counted

_PLAUSIBLE = 0.05, 3e4  # Ω·m: from brine to ground that gives a loop no signal


def system_notes(moments: Sequence[Moment]) -> list[str]:
    if questions := [moment.question() for moment in moments if moment.question()]:
        return [f"{capitalised(questions[0])}."]
    describers = _geometry, _timing, _pulses, _units, _calibration, _noise
    return [note for describe in describers for note in _for_each(moments, describe)]


def set_aside_note(reasons: Array) -> list[str]:
    counts = Counter(reasons)
    listed = ", ".join(f"{counts[key]} {words}" for key, words in REASONS.items() if counts[key])
    if not listed:
        return []
    note = f"Set aside: {(reasons != '').sum()} of {counted(reasons.size, 'gate')} ({listed})."
    if counts.keys() - {"", "ramp", "other moment"}:
        note += " To use them, set the gates to “all”, or click one in a plot."
    if counts["ramp"]:
        note += " A gate in the ramp needs a shorter ramp or another time zero."
    return [note]


def sign_warning(moments: Sequence[Moment], reasons: Sequence[Array]) -> list[str]:
    if _is_reversed(moments):
        return ["The whole decay is negative. If the receiver was reversed, set the gain to −1."]
    if any(map(shows_polarisation, moments, reasons)):
        return [
            "Some gates are clearly negative, which no layered earth gives inside the loop. That "
            "points to induced polarisation, which is not modelled, or to a fault such as nearby "
            "metal. The gates before them may be too low, and the model too resistive at depth."
        ]
    return []


def tail_warning(moments: Sequence[Moment], in_use: Sequence[Array]) -> list[str]:
    if not any(tail_gates(*pair).any() for pair in zip(moments, in_use, strict=True)):
        return []
    return [
        "The late gates fall only as about 1/t, which the model explains by a deep conductor. "
        "That may be false: magnetic soil or nearby metal gives the same tail. To leave it out, "
        "set the gates to “no-tail”."
    ]


def moments_warning(moments: Sequence[Moment], in_use: Sequence[Array]) -> list[str]:
    for (first, own), (second, other) in combinations(zip(moments, in_use, strict=True), 2):
        if ratio := disagreement(first, second, (own, other)):
            higher, lower = (first, second) if ratio > 1 else (second, first)
            return [
                f"The moments disagree: where they overlap, {higher.name} is "
                f"{max(ratio, 1 / ratio):.1f} times {lower.name}, so no earth fits both. Check "
                "their gains, delays and ramps, or use only one moment."
            ]
    return []


def offset_note(moments: Sequence[Moment], reasons: Sequence[Array]) -> list[str]:
    for moment, own in zip(moments, reasons, strict=True):
        if moment.is_outside and (moment.gain * moment.values[own == ""] < 0).any():
            return ["Outside the loop a decay changes its sign, so negative gates are kept."]
    return []


def level_note(moments: Sequence[Moment], reasons: Sequence[Array]) -> list[str]:
    """The late-time formula errs on the high side, so its least value is the one to judge."""
    rho = np.concatenate(
        [
            abs(each.gain) ** (-2 / 3) * each.late_resistivity(each.time_after_ramp)[own == ""]
            for each, own in zip(moments, reasons, strict=True)
        ]
    )
    rho = rho[np.isfinite(rho)]
    if not rho.size or _PLAUSIBLE[0] < rho.min() < _PLAUSIBLE[1]:
        return []
    return [
        f"The least apparent resistivity is {rho.min():.2g} Ω·m, which is implausible. Check the "
        "units of time and voltage, the loop and the receiver's area."
    ]


def _is_reversed(moments: Sequence[Moment]) -> bool:
    """Whether the gates that stand out from the noise are all negative."""
    clear = np.concatenate(
        [
            each.gain * each.values[np.abs(each.values) > 5 * np.nan_to_num(errors_of(each))]
            for each in moments
        ]
    )
    return clear.size > 2 and bool((clear < 0).all())


def _for_each(moments: Sequence[Moment], describe: Callable[[Moment], str]) -> list[str]:
    """One sentence if it holds for all the moments, or else one for each."""
    sentences = [describe(moment) for moment in moments]
    if len(set(sentences)) == 1:
        return sentences[:1] if sentences[0] else []
    named = zip(moments, sentences, strict=True)
    return [f"{moment.name}: {text[0].lower()}{text[1:]}" for moment, text in named if text]


def _geometry(moment: Moment) -> str:
    if isinstance(moment.loop, tuple):
        loop = f"The loop is {moment.loop[0]:g} × {moment.loop[1]:g} m"
    else:
        loop = f"The loop is a circle of radius {moment.loop:g} m"
    if isinstance(moment.receiver, str):
        return f"{loop}, and is also the receiver."
    x, y = moment.receiver or (0, 0)
    if x == y == 0:
        return f"{loop}, with the receiver at its centre."
    return f"{loop}, with the receiver at x = {x:g} m, y = {y:g} m from its centre."


def _timing(moment: Moment) -> str:
    if not moment.ramp:
        return "The current is taken to stop at once, with no ramp."
    ramp = f"The current falls over a ramp of {1e6 * moment.ramp:.4g} µs"
    return f"{ramp}, and times count from its {moment.time_zero}."


def _pulses(moment: Moment) -> str:
    if not moment.repetition and moment.pulse is not None:
        return "The file's waveform is modelled, and no pulses before it."
    if not moment.repetition:
        return "The current is taken as steady before it falls, with no earlier pulses."
    note = f"Pulses of alternating sign repeat at {moment.repetition:.5g} Hz"
    return f"{note}, each taken to last a quarter period." if moment.pulse is None else f"{note}."


def _units(moment: Moment) -> str:
    note = f"Values are taken as {VOLTAGE_UNITS[moment.units].label}"
    divisors = " and by ".join(moment.divisors())
    return f"{note}, and are divided by {divisors}." if divisors else f"{note}."


def _calibration(moment: Moment) -> str:
    changes = []
    if moment.delay:
        changes.append(f"a delay of {1e6 * moment.delay:.4g} µs is added to the times")
    if moment.gain != 1:
        changes.append(f"the values are multiplied by a gain of {moment.gain:g}")
    return f"For inversion, {' and '.join(changes)}." if changes else ""


def _noise(moment: Moment) -> str:
    if has_errors(moment):
        return ""
    if np.array_equal(errors_of(moment), moment.error, equal_nan=True):
        return "Few or no errors are given, and the last gates show no noise."
    return "Few or no errors are given, so the noise is judged from the scatter of the last gates."
