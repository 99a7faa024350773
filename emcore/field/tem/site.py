"""A TEM sounding as a file has it, and the way from there to `Data`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from emcore.checks import Array, check_choice
from emcore.data.observed import DEFAULT_FLOOR, Data
from emcore.field.conventions import json_lists, not_applied
from emcore.field.site import Site
from emcore.field.tem import screening, words
from emcore.field.tem.moment import Moment
from emcore.field.tem.settings import GATES, SYSTEM_SETTINGS, TEM_SETTINGS, with_settings
from emcore.forward.tem.survey import TEMSurvey

INSTRUMENT_FLOOR = 0.03  # stated errors are those of the stack, and leave out the system's own


@dataclass(frozen=True, eq=False, kw_only=True)
class TEMSite(Site):
    """A loop TEM sounding: the gates of each of its `moments` in turn.

    `guesses` has a sentence for each import setting that the file leaves open.
    `from_instrument` marks errors that come from stacking, and so get a floor.
    """

    method = "TEM"
    import_settings = TEM_SETTINGS

    moments: tuple[Moment, ...]
    guesses: Mapping[str, str] = field(default_factory=dict)
    from_instrument: bool = True
    gates: str = "usable"

    @property
    def time(self) -> Array:
        """Of each gate (s), as the file has it."""
        return np.concatenate([moment.time for moment in self.moments])

    @property
    def dbdt(self) -> Array:
        """The file's values in V/(A·m²), without the gain."""
        return np.concatenate([moment.scale * moment.values for moment in self.moments])

    @property
    def error(self) -> Array:
        """Of `dbdt`, with no floor. NaN where it is unknown."""
        return np.concatenate([each.scale * screening.errors_of(each) for each in self.moments])

    def assuming(self, *, gates: str | None = None, **assume: Any) -> Self:
        """The site as it would be, had its file said otherwise.

        ramp_us: how long the current takes to fall (µs).
        time_zero: whether times count from the ramp's "start" or its "end".
        delay_us, gain: what is added to the times (µs), and what multiplies the values.
        repetition_hz: of the bipolar wave. 0 leaves earlier pulses out.
        loop: two sides (m), as (40, 40) or "40x40"; or such as "radius 20".
        receiver: "central", "coincident", or its x and y from the loop's centre (m).
        voltage_units: "V/Am2", "V/A", "V/m2" or "V", with m, u, n or p before it if need be.
        turns, receiver_area, current: of the loop; in m², with the receiver's turns; in A.
        gates: "usable" sets aside those that cannot be fitted, and "all" keeps them.

        A setting that is a number may also be one number for each moment.
        """
        check_choice(gates or self.gates, "the gates", GATES)
        given = {name: value for name, value in assume.items() if value is not None}
        own = {name: given.pop(name) for name in SYSTEM_SETTINGS if name in given}
        return replace(
            self,
            moments=with_settings(self.moments, own),
            guesses={name: text for name, text in self.guesses.items() if name not in own},
            gates=gates or self.gates,
            notes=self.notes + not_applied(self.method, given),
        )

    def assumptions(self) -> tuple[str, ...]:
        return (
            *self.notes,
            *words.system_notes(self.moments),
            *self.guesses.values(),
            *words.set_aside_note(self._reasons_in_force()),
            *words.sign_notes(self.moments, self._reasons),
        )

    def set_aside(self) -> Array:
        reasons = np.concatenate(self._reasons)
        return reasons == "ramp" if self.gates == "all" else reasons != ""

    def to_data(self, *, floor: float | None = None) -> Data:
        surveys = {moment.name: moment.survey() for moment in self.moments}
        survey = TEMSurvey.joined(surveys) if len(surveys) > 1 else self.moments[0].survey()
        gain = self._for_each_gate([moment.gain for moment in self.moments])
        notes = self.assumptions()
        data = Data(
            survey, gain * self.dbdt, abs(gain) * self.error, name=self.station, notes=notes
        )
        mask = self._mask() | (self._reasons_in_force() != "")
        return self._with_edits(data, mask, self._default_floor() if floor is None else floor)

    def summary(self) -> dict[str, Any]:
        columns: dict[str, Any] = json_lists(
            {"time_s": self.time, "dbdt": self.dbdt, "dbdt_error": self.error}
        )
        if len(self.moments) > 1:
            columns["moment"] = self._for_each_gate([each.name for each in self.moments]).tolist()
        columns["set_aside"] = self._reasons_in_force().tolist()
        return {**self._identity(), **columns, "notes": self.assumptions()}

    def cleaned(self) -> Self:
        mask = self._mask()
        ends = np.cumsum([moment.time.size for moment in self.moments])
        moments = []
        for moment, masked in zip(self.moments, np.split(mask, ends[:-1]), strict=True):
            error = moment.error
            if self.floor:
                error = np.fmax(screening.errors_of(moment), self.floor * np.abs(moment.values))
            moments.append(
                replace(moment, values=np.where(masked, np.nan, moment.values), error=error)
            )
        notes = self._notes_when_cleaned(mask.sum())
        return replace(self, moments=tuple(moments), notes=notes, masked=(), floor=0.0)

    @cached_property
    def _reasons(self) -> list[Array]:
        return [screening.reasons_to_set_aside(moment) for moment in self.moments]

    def _reasons_in_force(self) -> Array:
        """Without those of gates that the user has taken back. The ramp cannot be overruled."""
        reasons = np.concatenate(self._reasons)
        kept = [index for index in self.indices(self.kept) if index is not None]
        is_aside = self.set_aside()
        is_aside[kept] = reasons[kept] == "ramp"
        return np.where(is_aside, reasons, "")

    def _default_floor(self) -> float | None:
        if not all(map(screening.has_errors, self.moments)):
            return DEFAULT_FLOOR
        return INSTRUMENT_FLOOR if self.from_instrument else None

    def _for_each_gate(self, values: list[Any]) -> Array:
        return np.repeat(values, [moment.time.size for moment in self.moments])

    def _places(self) -> Array:
        return self.time[:, None]
