"""The gates of one transmitter setting, and how they become a survey and values of dB/dt."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emcore.checks import Array, InputError, check_choice, check_range
from emcore.forward.tem.gates import EARLIEST
from emcore.forward.tem.loop import Loop
from emcore.forward.tem.survey import TEMSurvey, late_time_resistivity

LoopSize = float | tuple[float, float]  # a radius, or two sides (m)
Receiver = tuple[float, float] | str  # x and y from the loop's centre (m), or "coincident"

TIME_ZEROS = ("start", "end")


class VoltageUnit(NamedTuple):
    label: str
    volts: float
    per_ampere: bool
    per_area: bool


VOLTAGE_UNITS = {
    prefix.replace("µ", "u") + name: VoltageUnit(prefix + label, volts, per_ampere, per_area)
    for name, label, per_ampere, per_area in [
        ("V/Am2", "V/(A·m²)", True, True),
        ("V/A", "V/A", True, False),
        ("V/m2", "V/m²", False, True),
        ("V", "V", False, False),
    ]
    for prefix, volts in [("", 1.0), ("m", 1e-3), ("µ", 1e-6), ("n", 1e-9), ("p", 1e-12)]
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Moment:
    """`time` and `width` (s), `values` and `error` (in `units`) are the file's, with NaN for gaps.

    `flagged` is true for gates that the file marks as bad. If it `is_screened`, it vouches for
    all the others.
    `time_zero` says whether times count from the "start" or the "end" of the `ramp` (s).
    `delay` (s) is added to the times, and `gain` multiplies the values.
    `pulse` is the times and currents of one pulse, with time 0 at the start of its turn-off.
    `repetition` (Hz) is that of the bipolar wave, or 0 to leave earlier pulses out.
    `receiver_area` (m²) includes the receiver's turns. By default it is the loop's own.
    A `loop` or `receiver` of None is one that the file does not give, and the user must.
    """

    name: str = ""
    time: Array
    values: Array
    error: Array
    width: Array | float = 0.0
    flagged: Array | bool = False
    is_screened: bool = False
    loop: LoopSize | None
    receiver: Receiver | None
    turns: float = 1
    units: str = "V/Am2"
    receiver_area: float | None = None
    current: float | None = None
    gain: float = 1.0
    ramp: float = 0.0
    time_zero: str = "start"
    delay: float = 0.0
    pulse: tuple[Array, Array] | None = None
    repetition: float = 0.0
    low_pass: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        if self.loop is not None:
            for length in np.ravel(self.loop):
                check_range(length, "the loop's side or radius (m)", 0.1, 5000)
        if isinstance(self.receiver, tuple):
            for offset in self.receiver:
                check_range(offset, "the receiver's offset (m)", -10_000, 10_000)
        check_range(self.turns, "the loop's turns", 1, 1000)
        check_choice(self.units, "the units of voltage", VOLTAGE_UNITS)
        check_choice(self.time_zero, "time zero", TIME_ZEROS)
        check_range(1e6 * self.ramp, "the ramp (µs)", 0, 20_000)
        check_range(1e6 * self.delay, "the delay (µs)", -20_000, 20_000)
        check_range(abs(self.gain), "the size of the gain", 1e-6, 1e6)
        if self.repetition:
            check_range(self.repetition, "the repetition (Hz), unless it is 0,", 0.01, 20_000)
        if self.receiver_area is not None:
            check_range(self.receiver_area, "the receiver's area (m²)", 1e-3, 1e9)
        if self.current is not None:
            check_range(self.current, "the current (A)", 1e-3, 10_000)

    @property
    def is_coincident(self) -> bool:
        return isinstance(self.receiver, str)

    @property
    def is_outside(self) -> bool:
        """Whether the receiver lies outside the loop, where a decay changes its sign."""
        return self._geometry is not None and self._geometry.has_receiver_outside

    @property
    def loop_area(self) -> float:
        return np.nan if self._geometry is None else self._geometry.area

    @property
    def _geometry(self) -> Loop | None:
        if self.loop is None:
            return None
        size = self.loop if isinstance(self.loop, tuple) else (self.loop,)
        return Loop(size, self.receiver if isinstance(self.receiver, tuple) else None)

    @property
    def time_after_ramp(self) -> Array:
        return self.time + self.delay - (self.ramp if self.time_zero == "start" else 0)

    @property
    def in_ramp(self) -> Array:
        """True for gates that open before the current is off."""
        return self.time_after_ramp - self.width / 2 < EARLIEST

    def question(self) -> str:
        """What the user must say before these gates can be modelled, if anything."""
        unit, how = VOLTAGE_UNITS[self.units], "Give it in the import settings, as in"
        if self.loop is None:
            return f"the file does not give the size of the loop. {how} --loop 40x40"
        if self.receiver is None:
            return f"the file does not say where the receiver was. {how} --receiver '60 0'"
        if not unit.per_ampere and self.current is None:
            return f"values in {unit.label} need the current. {how} --current 8"
        if not unit.per_area and self.receiver_area is None and not self.is_coincident:
            return (
                f"values in {unit.label} need the receiver's area. {how} --receiver-area 35, "
                "or --receiver coincident"
            )
        return ""

    def divisors(self) -> dict[str, float]:
        """What the file's voltages are still to be divided by, under names for the user."""
        unit = VOLTAGE_UNITS[self.units]
        found = {}
        if not unit.per_ampere:
            current = self.current or np.nan
            found[f"the current of {current:.4g} A"] = current
        if not unit.per_area:
            own = self.turns * self.loop_area if self.is_coincident else np.nan
            area = self.receiver_area or own
            found[f"the receiver's area of {area:g} m²"] = area
        if self.turns != 1:
            found[f"the loop's {self.turns:g} turns"] = self.turns
        return found

    @property
    def scale(self) -> float:
        """From the file's units to V/(A·m²), without the gain. NaN while there is a `question`."""
        return VOLTAGE_UNITS[self.units].volts / float(np.prod(list(self.divisors().values())))

    def late_resistivity(self, time: Array) -> Array:
        """The late-time ρa (Ω·m) of each value's size, at these times."""
        with np.errstate(all="ignore"):
            return late_time_resistivity(self.scale * np.abs(self.values), time, self.loop_area)

    def waveform(self) -> tuple[Array, Array] | None:
        """As `TEMSurvey` takes it. The file's turn-off is stretched to last for `ramp`."""
        ramp = self.ramp
        if self.pulse is not None:
            times, currents = self.pulse
            times = np.where(times > 0, times * ramp / (times[-1] or 1), times)
            return np.r_[np.minimum(times[:-1] - ramp, 0), 0], currents
        if self.repetition:
            on_time = 1 / (4 * self.repetition)
            rise = min(ramp, on_time / 2)
            return np.array([-on_time, rise - on_time, 0, ramp]) - ramp, np.array([0, 1, 1, 0.0])
        return (np.array([-ramp, 0]), np.array([1, 0.0])) if ramp else None

    def survey(self) -> TEMSurvey:
        if self.question() or self.loop is None or self.receiver is None:
            raise InputError(self.question())
        return TEMSurvey(
            self.time_after_ramp,
            loop=self.loop,
            receiver=self.receiver,
            waveform=self.waveform(),
            gate_width=self.width,
            low_pass=self.low_pass,
            repetition=self.repetition or None,
        )
