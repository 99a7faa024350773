"""A CSEM gather as a file has it, and the way from there to a layered problem."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import scipy

from emcore.checks import Array, InputError, check_choice, check_range
from emcore.data.observed import Data
from emcore.field.conventions import SIGNS, json_lists, not_applied
from emcore.field.remedies import Remedy
from emcore.field.site import Site
from emcore.forward.csem.ellipse import EllipseSurvey
from emcore.forward.csem.survey import CSEMSurvey
from emcore.forward.survey import MU0

_SURFACE = 1.0  # m: modelling files put an instrument this near an interface to mean on it


@dataclass(frozen=True, eq=False, kw_only=True)
class CSEMGather(Site):
    """One `field` ("Ex" to "Bz", or "Emax" to "Bmin") for pairs of a source and a receiver.

    `values` (V/m or T, for a unit dipole) have shape (frequencies, pairs), with errors as in
    `Data`. A row of `sources` is x, y, z, azimuth and dip; one of `receivers` is x, y, z and
    three angles, the first its azimuth. `seafloor` has the x, y and z of every fixed instrument.
    """

    method = "CSEM"
    import_settings = ("sign", "sea_depth")
    joins_others = False  # the MT site of the same file may lie under another depth of sea

    field: str
    frequency: Array
    sources: Array
    receivers: Array
    values: Array
    error: Array
    seafloor: Array
    phase_error: Array | None = None
    is_swapped: bool = False  # by reciprocity: the fixed instruments stand as the sources
    has_magnetic_source: bool = False
    sign: str = "+"
    sea_depth: float | None = None

    def assuming(
        self, *, sign: str | None = None, sea_depth: float | None = None, **others: Any
    ) -> Self:
        """With the file's time convention ("+" is lead, "-" lag), or the sea's depth (m), as given.

        Without a depth, the receivers are taken to lie on the seafloor. 0 is no sea.
        """
        check_choice(sign or self.sign, "the sign", SIGNS)
        check_range(sea_depth or 0, "the sea's depth", 0, 12_000)
        return replace(
            self,
            values=self.values.conj() if sign not in (None, self.sign) else self.values,
            sign=sign or self.sign,
            notes=self.notes + not_applied(self.method, others),
            sea_depth=self.sea_depth if sea_depth is None else sea_depth,
        )

    def to_data(self, *, floor: float | None = None) -> Data:
        """The gather over a level seafloor, ready to invert. See `emcore.read` for `floor`."""
        if np.isnan(self.values).all():
            raise InputError(
                f"{self.station} has no values: the file only asks for a forward model"
            )
        notes = [*self.notes, self._sign_note()]
        sources, receivers, field = self._unswapped()
        source_depth, depth, sea_depth = self._depths(sources, receivers, notes)
        # A layered earth looks the same from everywhere, so each pair is moved to one source.
        turn = np.exp(-1j * np.radians(receivers[:, 3]))
        offset = (receivers[:, :2] - sources[:, :2]) @ [1, 1j] * turn
        heading = np.exp(1j * np.radians(sources[:, 3])) * turn
        azimuth = float(np.angle(heading.mean(), deg=True))
        veer = np.angle(heading / heading.mean(), deg=True)
        crooked = np.abs(np.c_[veer, sources[:, 4], receivers[:, 4:]]).max()
        notes.append(
            "Dipoles are taken as level points with one heading"
            + (f"; the file's are up to {crooked:.1f}° off." if crooked > 0.05 else ".")
        )
        points = np.c_[offset.real, offset.imag, np.full(offset.size, depth)]
        kind = CSEMSurvey if len(field) == 2 else EllipseSurvey
        survey = kind(
            self.frequency, (0, 0, source_depth), points, field.replace("B", "H"), azimuth
        )
        data = Data(
            survey,
            self.values,
            self.error,
            phase_error=self.phase_error,
            name=self.station,
            notes=notes,
        )
        data.sea_depth = sea_depth
        data = data.scaled(1 / MU0 if field[0] == "B" else 1)
        return self._with_edits(data, self._mask(), floor)

    def cleaned(self) -> Self:
        mask = self._mask().reshape(self.values.shape)
        gather = self
        if self.floor:
            gather = replace(gather, error=np.fmax(self.error, self.floor * np.abs(self.values)))
            if self.phase_error is not None:
                gather = replace(
                    gather, phase_error=np.fmax(self.phase_error, np.degrees(self.floor))
                )
        return replace(
            gather,
            values=np.where(mask, np.nan, self.values),
            notes=self._notes_when_cleaned(mask.sum()),
            masked=(),
            floor=0.0,
        )

    def _level_remedies(self) -> list[Remedy]:
        return []

    def _fit_remedies(self, component: str | None) -> list[Remedy]:
        sign, name = ("-", "lag") if self.sign == "+" else ("+", "lead")
        remedies = [
            Remedy("sign", f"The phases may be {name}s.", f"Take phases as {name}", {"sign": sign})
        ]
        sources, receivers, _ = self._unswapped()
        depth = round(float(np.median(receivers[:, 2])), 2)
        *_, sea_depth = self._depths(sources, receivers, [])
        if sea_depth:
            suspicion = "The survey may be on land."
            remedies.append(Remedy("sea", suspicion, "Take the sea away", {"sea_depth": 0}))
        elif depth > _SURFACE:
            suspicion = "The receivers may lie on the seafloor."
            action = f"Add {depth:g} m of sea"
            remedies.append(Remedy("sea", suspicion, action, {"sea_depth": depth}))
        return remedies

    def _places(self) -> Array:
        offsets = np.round(self.receivers[:, :2] - self.sources[:, :2], 2)
        frequency = np.repeat(self.frequency, len(offsets))
        return np.column_stack([frequency, np.tile(offsets, (self.frequency.size, 1))])

    def summary(self) -> dict[str, Any]:
        """Plain values for JSON, a datum at a time, with None where one is missing."""
        offset = np.hypot(*(self.receivers[:, :2] - self.sources[:, :2]).T)
        no_phase = self.phase_error is not None and np.isinf(self.phase_error)
        columns = {
            "frequency_hz": self.frequency[:, None],
            "offset_m": offset,
            "amplitude": np.where(np.isinf(self.error), np.nan, np.abs(self.values)),
            "phase": np.where(no_phase, np.nan, np.angle(self.values, deg=True)),
        }
        flat = {
            name: np.broadcast_to(each, self.values.shape).ravel() for name, each in columns.items()
        }
        notes = (*self.notes, self._sign_note())
        return {**self._identity(), "component": self.field, **json_lists(flat), "notes": notes}

    def _sign_note(self) -> str:
        if self.sign == "+":
            return "Phases are taken as lead."
        return "Phases are taken as lag, and so are reversed."

    def _unswapped(self) -> tuple[Array, Array, str]:
        """The sources, the receivers and the field, with any use of reciprocity undone."""
        if self.has_magnetic_source or (self.is_swapped and self.field not in ("Ex", "Ey")):
            raise InputError(
                f"{self.station} cannot be inverted: only a level electric source is modelled"
            )
        if not self.is_swapped:
            return self.sources, self.receivers, self.field
        quarter = np.array([0, 0, 0, 90 if self.field == "Ey" else 0, 0])
        return self.receivers[:, :5] + quarter, self.sources, "Ex"

    def _depths(
        self, sources: Array, receivers: Array, notes: list[str]
    ) -> tuple[float, float, float]:
        """The depths (m) of the source, the receivers and the sea. Assumptions go in `notes`."""
        depth = float(np.median(receivers[:, 2]))
        if (relief := np.ptp(receivers[:, 2])) > _SURFACE:
            notes.append(f"The receivers' depths differ by {relief:.4g} m, and are made level.")
        # A tow follows the seafloor, so its height is the same everywhere, and not its depth.
        apart, nearest = scipy.spatial.KDTree(self.seafloor[:, :2]).query(sources[:, :2])
        heights = self.seafloor[nearest, 2] - sources[:, 2]
        height = float(np.median(heights[apart <= np.median(apart)]))
        if self.sea_depth:
            if self.sea_depth < depth - 1:
                notes.append(
                    f"This sea leaves the receivers {depth - self.sea_depth:.0f} m underground."
                )
            notes.append(f"The source is taken {height:.4g} m above receivers at {depth:g} m.")
            return max(depth - height, 0), max(depth, 0), self.sea_depth
        if self.sea_depth is None and self._shows_a_sea(height, depth):
            notes.append(
                f"The receivers are taken to lie on a level seafloor at {depth:g} m, with the "
                f"source {height:.4g} m above it. If they were towed, or on land, set the sea's "
                "depth."
            )
            return depth - height, depth, depth
        notes.append(
            "Source and receivers are taken to lie on level land. At sea, set the sea's depth."
        )
        if depth > _SURFACE or abs(height) > _SURFACE:
            notes.append(
                f"The file has the receivers at z = {depth:g} m and the source at "
                f"{depth - height:g} m. Both are moved to the surface."
            )
        return 0.0, 0.0, 0.0

    def _shows_a_sea(self, height: float, depth: float) -> bool:
        """A source hangs above the receivers only in water, which has nothing above z = 0."""
        highest = min(self.sources[:, 2].min(), self.receivers[:, 2].min())
        return _SURFACE < height <= depth and highest > -_SURFACE
