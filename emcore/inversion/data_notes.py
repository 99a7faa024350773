"""What a user should know of the data, whatever is then fitted to them."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from emcore.data.forms import Asinh
from emcore.data.misfit import Misfit
from emcore.data.observed import Data
from emcore.field.notes import sites_by_note
from emcore.wording import counted, listed

_BIASED = 0.1  # Wheelock et al.'s limit on relative error, for amplitude, logarithm and phase
_WORTHLESS = 0.5  # MARE2DEM's


def assumptions_of(misfits: Sequence[Misfit]) -> Iterator[str]:
    for misfit in misfits:
        data = misfit.data
        yield from (f"{data.name}: {note}" for note in data.notes)
        if unused := data.used.sum() - np.unique(misfit.index).size:
            yield f"{data.name}: {unused} data lack the parts this form needs."
        if gave_way_to_asinh(misfit):
            yield (
                f"{data.name}: its values can be negative, which the form {misfit.form.name!r} "
                "cannot take, so it is fitted in the asinh form."
            )


def warnings_of(datasets: Sequence[Data]) -> list[str]:
    """Each is said once, after the names of the soundings that it concerns if there are several."""
    if len(datasets) == 1:
        return list(datasets[0].warnings)
    concerned = sites_by_note((data.name, data.warnings) for data in datasets)
    return [f"{listed(names)}: {warning}" for warning, names in concerned.items()]


def shifts_note(sounding: str, shifts: Mapping[str, float]) -> str:
    """The factor on each part of one sounding's curve."""
    each = (f"{name.removeprefix(f'{sounding} ')} ×{factor:.2f}" for name, factor in shifts.items())
    return f"{sounding}: Shifts of ρa: {', '.join(each)}."


def gave_way_to_asinh(misfit: Misfit) -> bool:
    is_asinh = any(isinstance(part, Asinh) for part in misfit.parts)
    return is_asinh and not any(isinstance(part, Asinh) for part in misfit.form.parts)


def large_errors_in(misfits: Sequence[Misfit]) -> Iterator[str]:
    biased = worthless = 0
    for misfit in misfits:
        is_polar = np.array([not part.defined_at_zero for part in misfit.parts], dtype=bool)
        polar = np.unique(misfit.index[is_polar])
        biased += misfit.data.noisier_than(_BIASED).flat[polar].sum()
        # A tipper near zero is a good datum, whatever its relative error.
        noisy = misfit.data.noisier_than(_WORTHLESS) & ~np.asarray(misfit.data.survey.is_tipper)
        worthless += noisy.flat[np.unique(misfit.index)].sum()
    has_phase = any(misfit.data.survey.is_complex for misfit in misfits)
    what = "amplitude, logarithm and phase" if has_phase else "a logarithm or a power"
    if biased and any((misfit.data.floor or 0) > _BIASED for misfit in misfits):
        yield (
            f"The error floor is over 10 %. If the noise really is that large, it biases {what}, "
            "and Wheelock et al. advise to use the mixed form."
        )
    elif biased:
        yield (
            f"Errors are over 10 % in {counted(biased, 'datum', 'data')}, which biases {what}. "
            "Wheelock et al. advise to cull these, or to use the mixed form."
        )
    if worthless:
        yield (
            f"Errors are over 50 % in {counted(worthless, 'datum', 'data')}. "
            "MARE2DEM's manual advises to cull these."
        )
