"""Data forms: how data and a prediction become standardised residuals.

A form is made of parts, each one real function of a datum. Errors reach a part by first-order
propagation at the observed value (MARE2DEM's table; Wheelock et al. 2015, A2 and A3).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emcore._checks import Array, InputError, check_range
from emcore.data import Data
from emcore.forward.survey import LN10

_TINY = np.finfo(float).tiny


class Part(ABC):
    """One real function q of a datum z."""

    name: str
    needs_complex = False  # real data do not have this part
    defined_at_zero = False

    @abstractmethod
    def transform(self, z: Array) -> Array:
        """q(z)."""

    @abstractmethod
    def slope(self, z: Array) -> Array:
        """The complex factor c in dq = Re(c dz)."""

    @abstractmethod
    def error(self, data: Data) -> Array:
        """The standard error of q."""

    def difference(self, observed: Array, predicted: Array) -> Array:
        """Observed minus predicted, both already transformed."""
        return observed - predicted


@dataclass(frozen=True)
class Real(Part):
    name = "real part"
    defined_at_zero = True

    def transform(self, z: Array) -> Array:
        return z.real

    def slope(self, z: Array) -> Array:
        return np.ones(z.shape)

    def error(self, data: Data) -> Array:
        return data.cartesian_errors()[0]


@dataclass(frozen=True)
class Imaginary(Part):
    name = "imaginary part"
    needs_complex = True
    defined_at_zero = True

    def transform(self, z: Array) -> Array:
        return z.imag

    def slope(self, z: Array) -> Array:
        return np.full(z.shape, -1j)

    def error(self, data: Data) -> Array:
        return data.cartesian_errors()[1]


@dataclass(frozen=True)
class Amplitude(Part):
    """|z| to a power. None is the power of apparent resistivity: 2 for Z, and 1 for DC data.

    The factor 1/ωμ of apparent resistivity cancels between a residual and its error.
    """

    power: float | None = 1.0
    name = "amplitude"

    def __post_init__(self) -> None:
        if self.power is not None:
            check_range(self.power, "the power of amplitude", -8, 8)
            if self.power == 0:
                raise InputError("the power of amplitude cannot be 0; its limit is the log form")

    def exponent(self, z: Array) -> float:
        return self.power or (2 if np.iscomplexobj(z) else 1)

    def transform(self, z: Array) -> Array:
        return np.abs(z) ** self.exponent(z)

    def slope(self, z: Array) -> Array:
        return self.exponent(z) * self.transform(z) / z

    def error(self, data: Data) -> Array:
        return np.abs(self.slope(data.values)) * data.polar_errors()[0]


@dataclass(frozen=True)
class LogAmplitude(Part):
    name = "log amplitude"

    def transform(self, z: Array) -> Array:
        return np.log10(np.abs(z) + _TINY)

    def slope(self, z: Array) -> Array:
        return 1 / (LN10 * z)

    def error(self, data: Data) -> Array:
        return data.polar_errors()[0] / (LN10 * np.abs(data.values))


@dataclass(frozen=True)
class Phase(Part):
    """In degrees. Residuals wrap into ±180°."""

    name = "phase"
    needs_complex = True

    def transform(self, z: Array) -> Array:
        return np.angle(z, deg=True)

    def slope(self, z: Array) -> Array:
        return -1j * np.degrees(1) / z

    def error(self, data: Data) -> Array:
        return data.polar_errors()[1]

    def difference(self, observed: Array, predicted: Array) -> Array:
        return (observed - predicted + 180) % 360 - 180


@dataclass(frozen=True)
class DataForm:
    """The parts in which data are compared with a prediction."""

    name: str
    label: str
    parts: tuple[Part, ...]

    def select(self, data: Data) -> list[tuple[Part, Array]]:
        """Each part, with the data that it takes."""
        return [(part, data.used) for part in self.parts]


@dataclass(frozen=True)
class MixedForm(DataForm):
    """Log amplitude and phase, but real and imaginary above a relative error of `threshold`."""

    name: str = "mixed"
    label: str = "Mixed: noisy data as real and imaginary"
    parts: tuple[Part, ...] = (LogAmplitude(), Phase())
    threshold: float = 0.1

    def __post_init__(self) -> None:
        check_range(self.threshold, "the mixed form's relative error", 0, 1e6)

    def select(self, data: Data) -> list[tuple[Part, Array]]:
        whole = np.isfinite(data.cartesian_errors()[0])  # amplitude and phase were both measured
        return _with_cartesian(self.parts, data, data.noisier_than(self.threshold) & whole)


@dataclass(frozen=True)
class _ResistivityForm(DataForm):
    """A tipper has no apparent resistivity, so it stays real and imaginary: the paper's form B."""

    def select(self, data: Data) -> list[tuple[Part, Array]]:
        return _with_cartesian(self.parts, data, np.asarray(data.survey.is_tipper))


def _with_cartesian(parts: tuple[Part, ...], data: Data, chosen: Array) -> list[tuple[Part, Array]]:
    """`parts`, but real and imaginary for the chosen data."""
    cartesian = [(part, data.used & chosen) for part in (Real(), Imaginary()) if chosen.any()]
    return [(part, data.used & ~chosen) for part in parts] + cartesian


FORMS: dict[str, DataForm] = {
    form.name: form
    for form in (
        DataForm("log", "Log amplitude and phase", (LogAmplitude(), Phase())),
        _ResistivityForm("rho", "Apparent resistivity and phase", (Amplitude(None), Phase())),
        DataForm("real-imag", "Real and imaginary", (Real(), Imaginary())),
        DataForm("amplitude", "Amplitude and phase", (Amplitude(), Phase())),
        MixedForm(),
        DataForm("log-only", "Log amplitude alone", (LogAmplitude(),)),
        DataForm("rho-only", "Apparent resistivity alone", (Amplitude(None),)),
        DataForm("amplitude-only", "Amplitude alone", (Amplitude(),)),
        DataForm("phase-only", "Phase alone", (Phase(),)),
        DataForm("real-only", "Real part alone", (Real(),)),
        DataForm("imag-only", "Imaginary part alone", (Imaginary(),)),
    )
}


def data_form(form: str | DataForm) -> DataForm:
    """The form of this name: a key of `FORMS`, `power:P`, `power-only:P` or `mixed:FRACTION`."""
    if isinstance(form, DataForm):
        return form
    name = str(form).strip().lower()
    if name in FORMS:
        return FORMS[name]
    family, _, argument = name.partition(":")
    try:
        number = float(argument)
    except ValueError:
        family = ""
    if family == "power":
        return DataForm(name, f"Amplitude^{number:g} and phase", (Amplitude(number), Phase()))
    if family == "power-only":
        return DataForm(name, f"Amplitude^{number:g} alone", (Amplitude(number),))
    if family == "mixed":
        return MixedForm(name, threshold=number)
    raise InputError(
        f"there is no data form {form!r}: choose from {', '.join(FORMS)}, "
        "power:P, power-only:P or mixed:FRACTION"
    )


class _Block(NamedTuple):
    part: Part
    rows: Array  # into the flattened data
    observed: Array
    weight: Array


class Misfit:
    """Data in one form, ready to be compared with any number of predictions.

    Residuals are (observed − predicted) / error, part after part. `index` gives each residual's
    datum in the flattened data, and `parts` its part.
    """

    def __init__(self, data: Data, form: str | DataForm = "log") -> None:
        self.data, self.form = data.with_floor(), data_form(form)
        self._blocks = [
            self._block(part, taken)
            for part, taken in self.form.select(self.data)
            if data.survey.is_complex or not part.needs_complex
        ]
        self.index = np.concatenate([np.empty(0, int), *(b.rows for b in self._blocks)])
        self.parts = tuple(b.part for b in self._blocks for _ in range(b.rows.size))

    def __len__(self) -> int:
        return self.index.size

    def _block(self, part: Part, taken: Array) -> _Block:
        values = self.data.values
        undefined = taken & (values == 0 if self.data.survey.is_complex else values <= 0)
        if undefined.any() and not part.defined_at_zero:
            i = undefined.argmax()
            raise InputError(
                f"{self.data.name}: datum {i + 1} is {values.flat[i].real:g}, which has no "
                f"{part.name}. Mask it, or use the real-imag form"
            )
        with np.errstate(divide="ignore", invalid="ignore"):
            error = part.error(self.data)
        index = np.flatnonzero(taken & np.isfinite(error))
        return _Block(part, index, part.transform(values.flat[index]), 1 / error.flat[index])

    def residuals(self, predicted: Array) -> Array:
        """Standardised residuals. Axes before the survey's own run over several predictions."""
        flat = predicted.reshape(*predicted.shape[: predicted.ndim - self.data.values.ndim], -1)
        if not self._blocks:
            return np.empty((*flat.shape[:-1], 0))
        blocks = [
            part.difference(observed, part.transform(flat.take(index, axis=-1))) * weight
            for part, index, observed, weight in self._blocks
        ]
        return np.concatenate(blocks, axis=-1) if blocks[1:] else blocks[0]

    def rms(self, predicted: Array) -> Array:
        """The root mean square of the residuals, for each prediction."""
        require_residuals([self])
        return np.sqrt(np.mean(self.residuals(predicted) ** 2, axis=-1))

    def jacobian(self, predicted: Array, jacobian: Array) -> Array:
        """A survey's Jacobian in this form, over the errors: −d residuals / d model."""
        flat, rows = predicted.ravel(), jacobian.reshape(predicted.size, -1)
        scaled = [
            ((part.slope(flat[index]) * weight)[:, None] * rows[index]).real
            for part, index, _, weight in self._blocks
        ]
        return np.concatenate([np.empty((0, rows.shape[1])), *scaled])

    def adjoint_source(self, predicted: Array) -> Array:
        """s such that dχ² = −2 Re Σ s · d predicted: in the log form, Wheelock et al.'s A10."""
        flat, source = predicted.ravel(), np.zeros(predicted.size, complex)
        for part, index, observed, weight in self._blocks:
            residuals = part.difference(observed, part.transform(flat[index])) * weight
            source[index] += part.slope(flat[index]) * weight * residuals
        return source.reshape(predicted.shape)


def require_residuals(misfits: list[Misfit]) -> None:
    """Refuse, with the cause, when there is nothing to fit."""
    if any(len(misfit) for misfit in misfits):
        return
    datasets = [misfit.data for misfit in misfits]
    names = ", ".join(data.name for data in datasets)
    if any(data.used.any() for data in datasets):
        raise InputError(
            f"{names}: the form {misfits[0].form.name!r} needs a part, such as phase, "
            "that these data do not have"
        )
    found = " or ".join(sorted({status for data in datasets for status in data.status.flat}))
    raise InputError(f"{names}: there is nothing to fit, because every datum is {found}")


def prepare_misfits(
    data: Data | Sequence[Data], form: str | DataForm, cull: float | None
) -> list[Misfit]:
    datasets = list(data) if isinstance(data, list | tuple) else [data]
    misfits = []
    for dataset in datasets:
        if not isinstance(dataset, Data):
            raise InputError(f"expected Data, such as emcore.read returns, not {dataset!r:.60}")
        dataset = dataset.with_floor()
        dataset = dataset if cull is None else dataset.cull(cull)
        misfits.append(Misfit(dataset, form))
    if not misfits:
        raise InputError("there are no data to invert")
    require_residuals(misfits)
    return misfits
