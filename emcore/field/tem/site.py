"""A TEM sounding as a file has it, and the way from there to `Data`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from emcore.checks import Array, check_choice
from emcore.data.observed import DEFAULT_FLOOR, Data
from emcore.field.conventions import json_lists, not_applied
from emcore.field.remedies import Remedy
from emcore.field.site import Site
from emcore.field.tem import doubts, screening, words
from emcore.field.tem.moment import Moment
from emcore.field.tem.settings import (
    GATES,
    SYSTEM_SETTINGS,
    TEM_SETTINGS,
    moment_from,
    with_settings,
)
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
    only_moment: int = 0  # from 1; 0 is all

    @property
    def time(self) -> Array:
        """Each gate's time (s), as the file has it."""
        return np.concatenate([moment.time for moment in self.moments])

    @property
    def dbdt(self) -> Array:
        """The file's values in V/(A·m²), without the gain."""
        return np.concatenate([moment.scale * moment.values for moment in self.moments])

    @property
    def error(self) -> Array:
        """The standard error of `dbdt`, with no floor. NaN where it is unknown."""
        return np.concatenate([each.scale * screening.errors_of(each) for each in self.moments])

    def assuming(
        self, *, gates: str | None = None, moment: int | str | None = None, **assume: Any
    ) -> Self:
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
            "no-tail" also sets aside a late tail that falls as 1/t.
        moment: the only one to use, by its number from 1; or "all".

        A setting that is a number may also be one number for each moment.
        """
        check_choice(gates or self.gates, "the gates", GATES)
        given = {name: value for name, value in assume.items() if value is not None}
        own = {name: given.pop(name) for name in SYSTEM_SETTINGS if name in given}
        count = len(self.moments)
        return replace(
            self,
            only_moment=self.only_moment if moment is None else moment_from(moment, count),
            moments=with_settings(self.moments, own),
            guesses={name: text for name, text in self.guesses.items() if name not in own},
            gates=gates or self.gates,
            notes=self.notes + not_applied(self.method, given),
        )

    def assumptions(self) -> tuple[str, ...]:
        """What is assumed, in sentences. Those most likely to need an answer come first."""
        return (
            *dict.fromkeys([*self._warnings(), *self._findings()]),
            *self.guesses.values(),
            *self.notes,
            *words.system_notes(self.moments),
        )

    def set_aside(self) -> Array:
        return self._reasons_in_force() != ""

    def to_data(self, *, floor: float | None = None) -> Data:
        surveys = {moment.name: moment.survey() for moment in self.moments}
        survey = TEMSurvey.joined(surveys) if len(surveys) > 1 else self.moments[0].survey()
        gain = self._for_each_gate([moment.gain for moment in self.moments])
        notes = self.assumptions()
        data = Data(
            survey, gain * self.dbdt, abs(gain) * self.error, name=self.station, notes=notes
        )
        data.why_masked = " ".join(self._findings())
        data.warnings = tuple(self._warnings())
        mask = self._mask() | self.set_aside()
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

    def _warnings(self) -> list[str]:
        """Masks count: what the user has left out can do no harm."""
        in_use = self._gates_in_use()
        return [
            *words.sign_warning(self.moments, self._reasons),
            *words.level_note(self.moments, self._reasons),
            *words.moments_warning(self.moments, in_use),
            *words.tail_warning(self.moments, in_use),
        ]

    def _precaution(self) -> Remedy | None:
        for warning in words.tail_warning(self.moments, self._gates_in_use()):
            return Remedy("tail", warning, "Set the gates to “no-tail”", {"gates": "no-tail"})
        return None

    def _gates_in_use(self) -> list[Array]:
        """Of each moment."""
        ends = np.cumsum([moment.time.size for moment in self.moments])[:-1]
        return np.split(~(self._mask() | self.set_aside() | np.isnan(self.dbdt)), ends)

    def _findings(self) -> list[str]:
        """Why gates are set aside, or kept."""
        return [
            *words.sign_warning(self.moments, self._reasons),
            *words.offset_note(self.moments, self._reasons),
            *words.level_note(self.moments, self._reasons),
            *words.set_aside_note(self._reasons_in_force()),
        ]

    @cached_property
    def _reasons(self) -> list[Array]:
        return [screening.reasons_to_set_aside(moment) for moment in self.moments]

    def _reasons_in_force(self) -> Array:
        """Without those of gates that the user has taken back. The ramp cannot be overruled."""
        reasons = self._reasons_unless_kept()
        for index in self.indices(self.kept):
            if index is not None and reasons[index] != "ramp":
                reasons[index] = ""
        return reasons

    def _reasons_unless_kept(self) -> Array:
        reasons = np.concatenate(self._reasons)
        if self.gates == "all":
            reasons[reasons != "ramp"] = ""
        if self.gates == "no-tail":
            pairs = zip(self.moments, self._reasons, strict=True)
            in_tail = np.concatenate([doubts.tail_gates(each, own == "") for each, own in pairs])
            reasons[in_tail & (reasons == "") & np.isfinite(self.dbdt)] = "tail"
        if self.only_moment:
            is_other = self._for_each_gate(range(1, len(self.moments) + 1)) != self.only_moment
            reasons[is_other & (reasons != "ramp")] = "other moment"
        return reasons

    def _level_remedies(self) -> list[Remedy]:
        return []

    def _fit_remedies(self, component: str | None) -> list[Remedy]:
        remedies = []
        if "time_zero" in self.guesses:
            other = "end" if self.moments[0].time_zero == "start" else "start"
            suspicion = f"The times may count from the ramp's {other}."
            action = f"Count from its {other}"
            remedies.append(Remedy("time zero", suspicion, action, {"time_zero": other}))
        if len(self.moments) > 1 and not self.only_moment:
            suspicion = "The moments disagree, as under a wrong ramp, delay or gain."
            remedies += [
                Remedy("moments", suspicion, f"Use {each.name} alone", {"moment": number})
                for number, each in enumerate(self.moments, 1)
            ]
        return remedies

    def _default_floor(self) -> float | None:
        if not all(map(screening.has_errors, self.moments)):
            return DEFAULT_FLOOR
        return INSTRUMENT_FLOOR if self.from_instrument else None

    def _for_each_gate(self, values: Sequence[Any]) -> Array:
        return np.repeat(values, [moment.time.size for moment in self.moments])

    def _places(self) -> Array:
        return self.time[:, None]
