"""What a file holds: sites, with values as the file has them, and the way on to `Data`."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from emcore._checks import Array, InputError, check_choice, check_range
from emcore.conventions import (
    REVERSALS,
    SIGNS,
    UNITS,
    VARIANCES,
    is_conjugated,
    json_lists,
    not_applied,
    reversal,
)
from emcore.data import DEFAULT_FLOOR, Data
from emcore.forward.dc1d import DCSurvey
from emcore.forward.mt1d import MTSurvey
from emcore.gather import CSEMGather
from emcore.rotation import rotate, rotate_errors, rotate_vector, rotate_vector_errors

COMPONENTS = ("xy", "yx", "determinant", "average")
_ELEMENTS = {"xy": (0, 1), "yx": (1, 0)}


@dataclass(frozen=True, eq=False, kw_only=True)
class DCSite:
    """A resistivity sounding: spacings in m, `rho_a` and its `error` in Ω·m, NaN where missing."""

    station: str
    ab2: Array
    mn2: Array
    rho_a: Array
    error: Array
    notes: tuple[str, ...] = ()

    def assuming(self, **assume: Any) -> Self:
        """A table of DC data leaves nothing to assume, once its columns are known."""
        return replace(self, notes=self.notes + not_applied("DC", assume))

    def to_data(self, *, floor: float | None = None) -> Data:
        """The sounding, ready to invert. See `emcore.read` for `floor`."""
        survey = DCSurvey(self.ab2, np.nan_to_num(self.mn2))
        data = Data(survey, self.rho_a, self.error, name=self.station, notes=self.notes)
        return data.with_floor(floor)

    def summary(self) -> dict[str, Any]:
        """Plain values for JSON, with None where one is missing."""
        columns = {"ab2_m": self.ab2, "mn2_m": self.mn2, "rho_a": self.rho_a}
        return {"station": self.station, "method": "DC", **json_lists(columns), "notes": self.notes}


@dataclass(frozen=True, eq=False, kw_only=True)
class MTSite:
    """An MT site, at ascending periods (s). Missing values are NaN.

    `impedance` (Ω) and `error` have shape (periods, 2, 2), on axes whose x points `rotation`
    degrees east of north. Tables also give `phase_error` (degrees), as in `Data`.
    `from_instrument` marks errors that come from processing software, and so get a floor.
    `tipper` and its error have shape (periods, 2), on the same axes as the impedance.
    `position` is x, y and z (m) in a modelling file's frame. `channels` are the azimuths of Hx,
    Hy, Ex and Ey from x, if the values are on the sensors' own axes.
    `units`, `sign`, `variance` and `reverse` tell how the file was taken: see `assuming`.
    """

    station: str
    period: Array
    impedance: Array
    error: Array
    rotation: Array
    phase_error: Array | None = None
    tipper: Array | None = None
    tipper_error: Array | None = None
    latitude: float | None = None
    longitude: float | None = None
    position: tuple[float, float, float] | None = None
    channels: tuple[float, float, float, float] | None = None
    from_instrument: bool = False
    units: str = ""
    sign: str = ""
    variance: str = ""
    reverse: str = ""
    notes: tuple[str, ...] = ()

    @classmethod
    def from_modes(cls, station: str, period: Array, xy: Array, yx: Array) -> Self:
        """A site with no diagonal elements and no errors, on north and east axes."""
        impedance = np.zeros((len(period), 2, 2), complex)
        impedance[:, 0, 1], impedance[:, 1, 0] = xy, yx
        error, rotation = np.full(impedance.shape, np.nan), np.zeros(len(period))
        return cls(
            station=station, period=period, impedance=impedance, error=error, rotation=rotation
        )

    def select(self, periods: Any) -> Self:
        """The site at these periods, given as a mask or as indices."""
        changes: dict[str, Any] = {
            k: v[periods] for k, v in vars(self).items() if isinstance(v, np.ndarray)
        }
        return replace(self, **changes)

    def assuming(
        self,
        *,
        units: str | None = None,
        sign: str | None = None,
        variance: str | None = None,
        reverse: str | None = None,
        axes: float | None = None,
        **others: Any,
    ) -> Self:
        """The site as it would be, had its file been taken another way.

        units: of the file's impedances: "field" for (mV/km)/nT, "ohm", or "tesla" for (V/m)/T.
        sign: "+" for exp(+iωt), or "-". Unless the file or you say, the phases decide.
        variance: whether the file's is that of each "part", or of the "complex" number.
        reverse: which electric fields: "none", "ex", "ey" or "both". By default the phases decide.
        axes: the true azimuth of the file's x, in degrees east of north.
        """
        site, gain, spread = self, 1.0, 1.0
        if units is not None:
            check_choice(units, "the units", UNITS)
            if not self.units:
                raise InputError(
                    f"{self.station} has apparent resistivities, so no units to change"
                )
            site, gain = replace(site, units=units), UNITS[units].ohms / UNITS[self.units].ohms
        if variance is not None:
            check_choice(variance, "the variance", VARIANCES)
            spread = 2 ** (((self.variance == "complex") - (variance == "complex")) / 2)
            site = replace(site, variance=variance)
        if sign is not None:
            check_choice(sign, "the sign", SIGNS)
            site = replace(site if sign == (self.sign or "+") else site._conjugate(), sign=sign)
        if reverse is not None:
            check_choice(reverse, "the fields to reverse", REVERSALS)
            site = replace(site, reverse=reverse)
        if axes is not None:
            check_range(axes, "the file's axes (degrees)", -360, 360)
            note = f"The file's x is taken to point {axes:g}° east of north."
            site = replace(
                site, rotation=np.full(self.period.size, float(axes)), notes=(*site.notes, note)
            )
        return replace(
            site,
            notes=site.notes + not_applied("MT", others),
            impedance=site.impedance * gain,
            error=site.error * gain * spread,
            phase_error=None if site.phase_error is None else site.phase_error * spread,
            tipper_error=None if site.tipper_error is None else site.tipper_error * spread,
        )

    def assumptions(self) -> tuple[str, ...]:
        """`notes`, and how the file's numbers were taken."""
        taken = [
            self.units and f"impedances in {UNITS[self.units].label}",
            self.sign and f"time as {SIGNS[self.sign]}",
            self.variance and f"variances as those of {VARIANCES[self.variance]}",
        ]
        said = "; ".join(filter(None, taken))
        return (*self.notes, *[f"The file is taken to have {said}."] * bool(said))

    def standardised(self) -> Self:
        """On square axes, with Zxy in the first quadrant and Zyx in the third. `notes` say how."""
        site, notes = self._squared(), []
        if is_conjugated(site.impedance) and not site.sign:
            site = site._conjugate()
            notes.append("The phases have the sign of exp(−iωt), so the impedance is conjugated.")
        elif is_conjugated(site.impedance):
            notes.append("Most phases do not suit this sign convention: is it the other?")
        signs = REVERSALS[site.reverse or reversal(site.impedance)]
        for name, sign in zip(_ELEMENTS, signs, strict=True):
            cause = "As asked," if site.reverse else f"Z{name} is 180° from its usual quadrant, so"
            notes += [f"{cause} E{name[0]} is reversed."] * (sign < 0)
        return replace(
            site, impedance=site.impedance * np.c_[list(signs)], notes=(*site.notes, *notes)
        )

    def with_one_error(self) -> Self:
        """With the larger of amplitude's and phase's errors for both. Half a datum is a gap."""
        if self.phase_error is None:
            return self
        error = np.fmax(self.error, np.radians(self.phase_error) * np.abs(self.impedance))
        impedance, error = (
            np.where(np.isinf(error), np.nan, each) for each in (self.impedance, error)
        )
        return replace(self, impedance=impedance, error=error, phase_error=None)

    def _conjugate(self) -> Self:
        tipper = None if self.tipper is None else self.tipper.conj()
        return replace(self, impedance=self.impedance.conj(), tipper=tipper)

    def _squared(self) -> Self:
        """From the sensors' axes, which need not be at right angles, to x and y."""
        if self.channels is None or np.allclose(np.mod(self.channels, 360), [0, 90, 0, 90]):
            return self
        angles = np.radians(np.reshape(self.channels, (2, 2)))
        magnetic, electric = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
        if not min(abs(np.sin(np.diff(angles))).flat) > 0.1:
            raise InputError(f"{self.station} has two sensors that point the same way")
        undo, changes = np.linalg.inv(electric), dict[str, Any]()
        if self.tipper is not None and self.tipper_error is not None:
            changes = {
                "tipper": self.tipper @ magnetic,
                "tipper_error": np.sqrt(self.tipper_error**2 @ magnetic**2),
            }
        return replace(
            self,
            impedance=undo @ self.impedance @ magnetic,
            error=np.sqrt(undo**2 @ self.error**2 @ magnetic**2),
            channels=None,
            notes=(
                *self.notes,
                "The sensors were not on common square axes, and are brought to them.",
            ),
            **changes,
        )

    def turned_to(self, azimuth: float) -> Self:
        """The site on axes with x at `azimuth` degrees east of north."""
        check_range(azimuth, "the rotation (degrees)", -720, 720)
        if (squared := self._squared()) is not self:
            return squared.turned_to(azimuth)
        turn = azimuth - self.rotation
        impedance, changes = rotate(self.impedance, turn), dict[str, Any]()
        if self.phase_error is not None:
            across = rotate_errors(self.phase_error * np.abs(self.impedance), turn)
            changes["phase_error"] = across / np.abs(impedance)
        if self.tipper is not None and self.tipper_error is not None:
            changes["tipper"] = rotate_vector(self.tipper, turn)
            changes["tipper_error"] = rotate_vector_errors(self.tipper_error, turn)
        rotation, error = np.full(turn.size, float(azimuth)), rotate_errors(self.error, turn)
        return replace(self, impedance=impedance, error=error, rotation=rotation, **changes)

    def to_data(
        self,
        *,
        component: str | None = None,
        rotation: float | None = None,
        floor: float | None = None,
    ) -> Data:
        """One curve, ready to invert. See `emcore.read` for the arguments."""
        site = self.standardised()
        z, errors, notes = site.impedance, [site.error], list(site.assumptions())
        if np.isnan(z).all():
            held = (
                "only a tipper"
                if site.tipper is not None and np.isfinite(site.tipper).any()
                else "no values"
            )
            raise InputError(f"{self.station} has {held}, and a layered earth needs an impedance")
        if self.position and self.position[2] > 0:
            notes.append(f"The site lies at z = {self.position[2]:g} m. Depths count from there.")
        if self.phase_error is not None:  # in ohms, it propagates like the amplitude's error
            errors.append(np.radians(self.phase_error) * np.abs(z))
        component = component or _default_component(z)
        check_choice(component, "the component", COMPONENTS)
        if rotation is not None:
            check_range(rotation, "the rotation (degrees)", -360, 360)

        if component not in _ELEMENTS:
            notes.append(f"Using the {component} impedance, which no rotation changes.")
        elif rotation is not None:
            turn = rotation - self.rotation
            z, errors = rotate(z, turn), [rotate_errors(error, turn) for error in errors]
            notes.append(f"Using Z{component}, on axes with x at {rotation:g}° east of north.")
        elif self.from_instrument or np.isfinite(z[:, 1, 0]).any():
            low, high = self.rotation.min(), self.rotation.max()
            azimuth = f"{low:g}°" if low == high else f"{low:g}° to {high:g}°"
            notes.append(f"Using Z{component}, on the file's axes: x at {azimuth} east of north.")
        if component == "determinant" and (np.isnan(z[:, 0, 0] * z[:, 1, 1]) & _both(z)).any():
            notes.append("Missing diagonal elements are taken as zero.")

        values, gradient = _combine(z, component)
        gaps = np.isnan(values)
        if gaps.all():
            turned = "" if rotation is None else f" after rotating to {rotation:g}°"
            raise InputError(
                f"{self.station} has no {component} impedance{turned}: the file lacks "
                "elements of the tensor that it needs"
            )
        if gaps.any():
            notes.append(f"{gaps.sum()} of {gaps.size} periods have no value.")
        error, *across = (_propagate(gradient, error) for error in errors)
        data = Data(
            MTSurvey(self.period),
            values,
            error,
            phase_error=np.degrees(across[0] / np.abs(values)) if across else None,
            name=self.station,
            notes=notes,
        )
        return data.with_floor(DEFAULT_FLOOR if floor is None and self.from_instrument else floor)

    def summary(self) -> dict[str, Any]:
        """Plain values for JSON, with None where one is missing."""
        survey = MTSurvey(self.period)
        columns = {"period_s": self.period, "rotation_deg": self.rotation}
        for name, (i, j) in _ELEMENTS.items():
            z = self.impedance[:, i, j]
            no_phase = self.phase_error is not None and np.isinf(self.phase_error[:, i, j])
            no_rho = np.isinf(self.error[:, i, j])
            columns[f"rho_{name}"] = np.where(no_rho, np.nan, survey.apparent_resistivity(z))
            columns[f"phase_{name}"] = np.where(no_phase, np.nan, np.angle(z, deg=True))
        place = {"lat": self.latitude, "lon": self.longitude}
        return {
            "station": self.station,
            "method": "MT",
            **place,
            **json_lists(columns),
            "notes": self.assumptions(),
        }


Site = MTSite | DCSite | CSEMGather


def _both(z: Array) -> Array:
    return np.isfinite(z[:, 0, 1] * z[:, 1, 0])


def _default_component(z: Array) -> str:
    xy, yx = (np.isfinite(z[:, i, j]).sum() for i, j in _ELEMENTS.values())
    if 2 * _both(z).sum() > max(xy, yx):
        return "determinant"
    return "xy" if xy >= yx else "yx"


def _combine(z: Array, component: str) -> tuple[Array, Array]:
    """The curve, with the sign of Zxy, and its derivative by each element."""
    if component == "determinant":
        known = np.isfinite(z[:, 0, 0] * z[:, 1, 1])[:, None, None]
        z = np.where(np.eye(2, dtype=bool) & ~known, 0, z)
        # This root has its cut as far as can be from a layered earth's phases.
        values = np.sqrt(-1j * (z[:, 0, 0] * z[:, 1, 1] - z[:, 0, 1] * z[:, 1, 0])) * np.sqrt(1j)
        values[values == 0] = np.nan
        with np.errstate(invalid="ignore"):
            return values, z[:, ::-1, ::-1] * [[1, -1], [-1, 1]] / (2 * values[:, None, None])
    xy, yx = {"xy": (1, 0), "yx": (0, -1), "average": (0.5, -0.5)}[component]
    gradient = np.array([[0, xy], [yx, 0]])
    values = (gradient * np.where(gradient == 0, 0, z)).sum(axis=(1, 2))
    return np.where(values == 0, np.nan, values), gradient


def _propagate(gradient: Array, error: Array) -> Array:
    return np.linalg.norm(np.abs(gradient) * np.where(gradient == 0, 0, error), axis=(1, 2))
