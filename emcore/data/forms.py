"""Data forms: how data and a prediction become standardised residuals.

A form is made of parts, each one real function of a datum. Errors reach a part by first-order
propagation at the observed value (MARE2DEM's table; Wheelock et al. 2015, A2 and A3).
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from emcore.checks import Array, InputError, check_range
from emcore.data.observed import Data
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

    def suited_to(self, data: Data, taken: Array) -> "Part":
        """The part as it applies to these of the data."""
        return self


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
class Asinh(Part):
    """asinh(x / scale) of the real or imaginary part x: linear within the scale, and the logarithm
    of either sign beyond it. The scale is the sounding's smallest error, which is about its noise.
    """

    of: Part = Real()
    scale: float = 1.0
    defined_at_zero = True

    @property
    def name(self) -> str:  # type: ignore[override]
        return f"asinh of the {self.of.name}"

    @property
    def needs_complex(self) -> bool:  # type: ignore[override]
        return self.of.needs_complex

    def transform(self, z: Array) -> Array:
        return np.arcsinh(self.of.transform(z) / self.scale)

    def slope(self, z: Array) -> Array:
        return self.of.slope(z) / np.hypot(self.of.transform(z), self.scale)

    def error(self, data: Data) -> Array:
        return self.of.error(data) * np.abs(self.slope(data.values))

    def suited_to(self, data: Data, taken: Array) -> Part:
        errors = self.of.error(data)[taken]
        errors = errors[np.isfinite(errors)]
        return Asinh(self.of, float(errors.min())) if errors.size else self


def _has_both_signs(data: Data, taken: Array) -> bool:
    """Then a size alone would let a response of the wrong sign pass for a fit."""
    survey = data.survey
    return survey.is_signed and (survey.changes_sign or bool((data.values[taken] <= 0).any()))


@dataclass(frozen=True)
class Amplitude(Part):
    """|z| to a power. None is the power of apparent resistivity: 2 for Z, 1 for DC data, and −2/3
    for a TEM decay.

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

    def suited_to(self, data: Data, taken: Array) -> Part:
        if _has_both_signs(data, taken):
            return Real() if self.power == 1 else Asinh().suited_to(data, taken)
        return Amplitude(self.power or data.survey.resistivity_power)


@dataclass(frozen=True)
class LogAmplitude(Part):
    name = "log amplitude"

    def transform(self, z: Array) -> Array:
        return np.log10(np.abs(z) + _TINY)

    def slope(self, z: Array) -> Array:
        return 1 / (LN10 * z)

    def error(self, data: Data) -> Array:
        return data.polar_errors()[0] / (LN10 * np.abs(data.values))

    def suited_to(self, data: Data, taken: Array) -> Part:
        return Asinh().suited_to(data, taken) if _has_both_signs(data, taken) else self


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
        apart = observed - predicted
        return apart - 360 * np.rint(apart / 360)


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
        DataForm("asinh", "Asinh: like the log, for both signs", (Asinh(), Asinh(Imaginary()))),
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
