"""What a file holds: sites, with values as the file has them, and the way on to `Data`."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from emcore._checks import Array, InputError, check_choice, check_range
from emcore.data import DEFAULT_FLOOR, Data
from emcore.forward.dc1d import DCSurvey
from emcore.forward.mt1d import MTSurvey
from emcore.rotation import rotate, rotate_errors, rotate_vector, rotate_vector_errors

COMPONENTS = ("xy", "yx", "determinant", "average")
_ELEMENTS = {"xy": (0, 1), "yx": (1, 0)}
_MOSTLY = 0.8  # the share of phases that must agree before a sign convention is overruled


@dataclass(frozen=True, eq=False, kw_only=True)
class DCSite:
    """A resistivity sounding: spacings in m, `rho_a` and its `error` in Ω·m, NaN where missing."""

    station: str
    ab2: Array
    mn2: Array
    rho_a: Array
    error: Array
    notes: tuple[str, ...] = ()

    def to_data(self, *, floor: float | None = None) -> Data:
        """The sounding, ready to invert. See `emcore.read` for `floor`."""
        survey = DCSurvey(self.ab2, np.nan_to_num(self.mn2))
        data = Data(survey, self.rho_a, self.error, name=self.station, notes=self.notes)
        return data.with_floor(floor)

    def summary(self) -> dict[str, Any]:
        """Plain values for JSON, with None where one is missing."""
        columns = {"ab2_m": self.ab2, "mn2_m": self.mn2, "rho_a": self.rho_a}
        return {"station": self.station, "method": "DC", **_lists(columns), "notes": self.notes}


@dataclass(frozen=True, eq=False, kw_only=True)
class MTSite:
    """An MT site, at ascending periods (s). Missing values are NaN.

    `impedance` (Ω) and `error` have shape (periods, 2, 2), on axes whose x points `rotation`
    degrees east of north. Tables also give `phase_error` (degrees), as in `Data`.
    `from_instrument` marks errors that come from processing software, and so get a floor.
    `tipper` and its error have shape (periods, 2), on the same axes as the impedance.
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
    from_instrument: bool = False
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

    def turned_to(self, azimuth: float) -> Self:
        """The site on axes with x at `azimuth` degrees east of north."""
        check_range(azimuth, "the rotation (degrees)", -360, 360)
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
        z, notes = in_our_convention(self.impedance)
        errors = [self.error]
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
            notes=(*self.notes, *notes),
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
            **_lists(columns),
            "notes": self.notes,
        }


Site = MTSite | DCSite


def _lists(columns: dict[str, Array]) -> dict[str, list[float | None]]:
    return {
        name: [None if np.isnan(value) else value for value in column.tolist()]
        for name, column in columns.items()
    }


def _both(z: Array) -> Array:
    return np.isfinite(z[:, 0, 1] * z[:, 1, 0])


def _default_component(z: Array) -> str:
    xy, yx = (np.isfinite(z[:, i, j]).sum() for i, j in _ELEMENTS.values())
    if 2 * _both(z).sum() > max(xy, yx):
        return "determinant"
    return "xy" if xy >= yx else "yx"


def is_conjugated(impedance: Array) -> bool:
    modes = impedance[:, [0, 1], [1, 0]]
    present = modes[np.isfinite(modes)]
    return (present.real * present.imag < 0).sum() > _MOSTLY * present.size


def in_our_convention(impedance: Array) -> tuple[Array, list[str]]:
    """The tensor with Zxy in the first quadrant and Zyx in the third, and what that took."""
    z, notes = impedance.copy(), []
    if is_conjugated(z):
        z = z.conj()
        notes.append("The phases have the sign of exp(−iωt), so the impedance is conjugated.")
    for (name, (i, j)), sign in zip(_ELEMENTS.items(), (1, -1), strict=True):
        mode = sign * z[:, i, j][np.isfinite(z[:, i, j])]
        if 2 * (mode.real + mode.imag < 0).sum() > mode.size:
            z[:, i] *= -1
            notes.append(f"Z{name} is 180° from its usual quadrant, so E{name[0]} is reversed.")
    return z, notes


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
