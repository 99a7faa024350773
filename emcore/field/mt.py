"""An MT site as a file has it, with its import settings and the user's edits."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from emcore.checks import Array, InputError, check_choice, check_range
from emcore.data.observed import DEFAULT_FLOOR, Data
from emcore.field import mt_axes, mt_curve, mt_remedies, mt_signs, mt_traces
from emcore.field.components import COMPONENTS, MODES, default_component
from emcore.field.conventions import REVERSALS, SIGNS, UNITS, VARIANCES, json_lists, not_applied
from emcore.field.frame import extras_on_axes
from emcore.field.location import Location
from emcore.field.remedies import Remedy
from emcore.field.rotation import rotate
from emcore.field.site import Site
from emcore.field.traces import Traces
from emcore.forward.mt1d import MTSurvey


@dataclass(frozen=True, eq=False, kw_only=True)
class MTSite(Site):
    """An MT site, at ascending periods (s). Missing values are NaN.

    `impedance` (Ω) and `error` have shape (periods, 2, 2), on axes whose x points `rotation`
    degrees east of north. Tables also give `phase_error` (degrees), as in `Data`.
    `from_instrument` marks errors that come from processing software, and so get a floor.
    `tipper` and its error have shape (periods, 2), on the same axes as the impedance.
    `position` is x, y and z (m) in a modelling file's frame. `channels` are the azimuths of Hx,
    Hy, Ex and Ey from x, if the values are on the sensors' own axes.
    `units`, `sign`, `variance` and `reverse` tell how the file was taken: see `assuming`.
    """

    method = "MT"
    import_settings = ("units", "sign", "reverse", "variance", "axes")

    period: Array
    impedance: Array
    error: Array
    rotation: Array
    phase_error: Array | None = None
    tipper: Array | None = None
    tipper_error: Array | None = None
    position: tuple[float, float, float] | None = None
    channels: tuple[float, float, float, float] | None = None
    from_instrument: bool = False
    units: str = ""
    sign: str = ""
    variance: str = ""
    reverse: str = ""

    @classmethod
    def from_modes(cls, station: str, period: Array, xy: Array, yx: Array) -> Self:
        """A site with no diagonal elements and no errors, on north and east axes."""
        impedance = np.zeros((len(period), 2, 2), complex)
        impedance[:, 0, 1] = xy
        impedance[:, 1, 0] = yx
        return cls(
            station=station,
            period=period,
            impedance=impedance,
            error=np.full(impedance.shape, np.nan),
            rotation=np.zeros(len(period)),
        )

    @property
    def has_components(self) -> bool:
        return all(np.isfinite(self.impedance[:, *at]).any() for at in MODES.values())

    def placed(self, location: Location) -> Self:
        site = super().placed(location)
        if location.has_degrees or location.has_metres:  # it has left the model's frame
            return replace(site, position=None)
        return site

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
        sign: "+" for exp(+iωt), or "-". Unless the file or you say, it is "+", or "-"
            where the phases prove it.
        variance: whether the file's is that of each "part", or of the "complex" number.
        reverse: which electric fields: "none", "ex", "ey" or "both". By default, those that the
            phases prove to be reversed.
        axes: the true azimuth of the file's x, in degrees east of north.
        """
        site = self
        if units is not None:
            site = site._in_units(units)
        if variance is not None:
            site = site._with_variance(variance)
        if sign is not None:
            check_choice(sign, "the sign", SIGNS)
            if sign != (self.sign or "+"):
                site = mt_signs.conjugated(site)
            site = replace(site, sign=sign)
        if reverse is not None:
            check_choice(reverse, "the fields to reverse", REVERSALS)
            site = replace(site, reverse=reverse)
        if axes is not None:
            check_range(axes, "the file's axes (degrees)", -360, 360)
            note = f"The file's x is taken to point {axes:g}° east of north."
            site = replace(
                site,
                rotation=np.full(self.period.size, float(axes)),
                extras=extras_on_axes(site, axes),
                notes=(*site.notes, note),
            )
        return replace(site, notes=site.notes + not_applied(self.method, others))

    def _in_units(self, units: str) -> Self:
        check_choice(units, "the units", UNITS)
        if not self.units:
            raise InputError(f"{self.station} has apparent resistivities, so no units to change")
        gain = UNITS[units].ohms / UNITS[self.units].ohms
        return replace(self, units=units, impedance=self.impedance * gain, error=self.error * gain)

    def _with_variance(self, variance: str) -> Self:
        check_choice(variance, "the variance", VARIANCES)
        parts = {"": 1, "part": 1, "complex": 2}  # how many share the variance
        spread = (parts[self.variance] / parts[variance]) ** 0.5
        return replace(
            self,
            variance=variance,
            error=self.error * spread,
            phase_error=None if self.phase_error is None else self.phase_error * spread,
            tipper_error=None if self.tipper_error is None else self.tipper_error * spread,
        )

    def assumptions(self) -> tuple[str, ...]:
        """`notes`, and how the file's numbers were taken."""
        taken = []
        if self.units:
            taken.append(f"impedances in {UNITS[self.units].label}")
        if self.sign:
            taken.append(f"time as {SIGNS[self.sign]}")
        if self.variance:
            taken.append(f"variances as those of {VARIANCES[self.variance]}")
        if not taken:
            return self.notes
        return (*self.notes, f"The file is taken to have {'; '.join(taken)}.")

    def standardised(self) -> Self:
        """On square axes, with exp(+iωt), and with reversed electric fields put right.

        What you have not set is changed only on evidence that real structure cannot give.
        `notes` say what was changed, and what is in doubt. Nothing is left to `reverse`.
        """
        return mt_signs.standardised(self)

    def with_one_error(self) -> Self:
        """With the larger of amplitude's and phase's errors for both. Half a datum is a gap."""
        if self.phase_error is None:
            return self
        error = np.fmax(self.error, np.radians(self.phase_error) * np.abs(self.impedance))
        is_half = np.isinf(error)
        return replace(
            self,
            impedance=np.where(is_half, np.nan, self.impedance),
            error=np.where(is_half, np.nan, error),
            phase_error=None,
        )

    def turned_to(self, azimuth: float) -> Self:
        """The site on axes with x at `azimuth` degrees east of north."""
        check_range(azimuth, "the rotation (degrees)", -720, 720)
        return mt_axes.turned(mt_axes.squared(self), azimuth)

    def to_data(
        self,
        *,
        component: str | None = None,
        rotation: float | None = None,
        floor: float | None = None,
    ) -> Data:
        """One curve, ready to invert. See `emcore.read` for the arguments."""
        component = component or self._default_component()
        check_choice(component, "the component", COMPONENTS)
        if rotation is not None:
            check_range(rotation, "the rotation (degrees)", -360, 360)
        data = mt_curve.curve(self.standardised(), component, rotation)
        if floor is None and self.from_instrument and not self.floor:
            floor = DEFAULT_FLOOR
        if component in MODES:
            mask = self.masked_modes(rotation)[component]
        else:
            mask = self._mask("xy") | self._mask("yx")
        return self._with_edits(data, mask, floor)

    def _default_component(self) -> str:
        """Judged by the data that are not masked, if there are any."""
        impedance = mt_axes.squared(self).impedance
        kept = self._with_gaps(impedance)
        is_empty = np.isnan(kept[:, [0, 1], [1, 0]]).all()
        return default_component(impedance if is_empty else kept)

    def sounding(self, **choices: Any) -> Data:
        return self.to_data(**choices)

    def traces(self) -> Traces:
        return mt_traces.traces(self)

    def masked_modes(self, azimuth: float | None = None) -> dict[str, Array]:
        """The periods at which "xy", "yx" and "tipper" draw on a masked datum.

        They are those of axes with x at `azimuth`, or else of the file's own.
        """
        kept = self._with_gaps(np.ones(self.impedance.shape))
        if azimuth is not None:
            kept = rotate(kept, azimuth - self.rotation)
        modes = {name: np.isnan(kept[:, *at]) for name, at in MODES.items()}
        return modes | {"tipper": self._mask("tipper")}

    def cleaned(self) -> Self:
        """With the edits in the values. A period that is masked as a whole is taken out."""
        if not self.masked and not self.floor:
            return self
        masks = self.masked_modes()
        whole = self._mask()
        if whole.all():
            raise InputError(f"every period of {self.station} is masked")
        impedance = self._with_gaps(self.impedance)
        changes: dict[str, Any] = {}
        if self.tipper is not None:
            changes["tipper"] = np.where(masks["tipper"][:, None], np.nan, self.tipper)
        if self.floor:
            # A diagonal element may vanish, so each row takes the floor of its mode.
            modes = np.abs(self.impedance[:, [0, 1], [1, 0]])
            changes["error"] = np.fmax(self.error, self.floor * modes[:, :, None])
            if self.phase_error is not None:
                changes["phase_error"] = np.fmax(self.phase_error, np.degrees(self.floor))
        notes = self._notes_when_cleaned(np.any(list(masks.values()), axis=0).sum())
        site = replace(self, impedance=impedance, notes=notes, masked=(), floor=0.0, **changes)
        return site.select(~whole)

    def _with_gaps(self, tensors: Array) -> Array:
        """A copy, with NaN where a mode is masked."""
        kept = tensors.copy()
        for name, at in MODES.items():
            kept[self._mask(name), *at] = np.nan
        return kept

    def _level_remedies(self) -> list[Remedy]:
        return mt_remedies.other_units(self)

    def _fit_remedies(self, component: str | None) -> list[Remedy]:
        component = component or self._default_component()
        return mt_remedies.other_signs(self) + mt_remedies.other_components(self, component)

    def _places(self) -> Array:
        return self.period[:, None]

    def summary(self) -> dict[str, Any]:
        """Plain values for JSON, with None where one is missing."""
        survey = MTSurvey(self.period)
        columns = {"period_s": self.period, "rotation_deg": self.rotation}
        for name, (i, j) in MODES.items():
            z = self.impedance[:, i, j]
            no_phase = self.phase_error is not None and np.isinf(self.phase_error[:, i, j])
            no_rho = np.isinf(self.error[:, i, j])
            columns[f"rho_{name}"] = np.where(no_rho, np.nan, survey.apparent_resistivity(z))
            columns[f"phase_{name}"] = np.where(no_phase, np.nan, np.angle(z, deg=True))
        return {**self._identity(), **json_lists(columns), "notes": self.assumptions()}
