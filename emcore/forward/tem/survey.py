"""A loop TEM sounding over a layered earth."""

import copy
from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError, frozen
from emcore.earth.layered import Earths, LayeredEarth
from emcore.forward.survey import LN10, MU0, Currents, Survey
from emcore.forward.tem.currents import induced_currents
from emcore.forward.tem.gates import Gates
from emcore.forward.tem.loop import Loop
from emcore.forward.tem.plan import FINER, USUAL, Steps, plan

_AGREEMENT = 2e-3


class MomentSetup(NamedTuple):
    """The gates that were read with one loop and one waveform."""

    name: str
    loop: Loop
    gates: Gates


class TEMSurvey(Survey[LayeredEarth]):
    """−dBz/dt in V/(A·m²) at each `time` (s), so that a normal decay is positive.

    Time 0 is the end of the turn-off, and a gate that opens before it is predicted as NaN. The
    loop has one turn, and lies on the ground.

    - `loop`: a radius, or the two sides along x and y (m).
    - `receiver`: (x, y) from the centre, or "coincident" for the mean over the loop's own area.
    - `waveform`: None for a step-off, or (times, currents), piecewise linear and steady before
      its first point. The response is for each ampere of its greatest current.
    - `gate_width` (s): one, or one for each gate. A gate is the mean over its width.
    - `low_pass`: the receiver's Butterworth filters, as pairs of cut-off (Hz) and order.
    - `repetition` (Hz): adds the earlier pulses of a wave that alternates in sign.
    """

    method = "TEM"
    is_complex = False
    axis_name, axis_unit = "Time", "s"
    magnitude_name = "−dBz/dt"
    magnitude_title = "decay"
    unit = "V/(A·m²)"
    marker = "inverted_triangle"
    fixes_level = True
    resistivity_power = -2 / 3
    resistivity_name = "Late-time ρa"
    is_signed = True
    is_costly = True
    column_name = "dbdt"
    doubtful_setup = "the ramp and the time zero"

    def __init__(
        self,
        time: ArrayLike,
        loop: ArrayLike = (40, 40),
        receiver: ArrayLike | str = (0, 0),
        waveform: ArrayLike | None = None,
        *,
        gate_width: ArrayLike = 0.0,
        low_pass: ArrayLike = (),
        repetition: float | None = None,
    ) -> None:
        gates = Gates.checked(time, gate_width, waveform, low_pass, repetition)
        self._hold([MomentSetup("", Loop.checked(loop, receiver), gates)])

    @classmethod
    def joined(cls, surveys: Mapping[str, Self]) -> Self:
        """One sounding with the gates of each survey in turn, such as a low and a high moment."""
        if not surveys:
            raise InputError("there are no TEM surveys to join")
        joined = copy.copy(next(iter(surveys.values())))
        joined._hold(
            [
                moment._replace(name=f"{name} {moment.name}".strip())
                for name, survey in surveys.items()
                for moment in survey.moments
            ]
        )
        return joined

    def _hold(self, moments: list[MomentSetup]) -> None:
        self.moments = tuple(moments)
        self.time = frozen(np.concatenate([moment.gates.time for moment in moments]))
        self.shape = self.time.shape
        self.axis = self.time
        self.in_turn_off = frozen(np.concatenate([m.gates.in_turn_off for m in moments]))
        self.changes_sign = any(moment.loop.has_receiver_outside for moment in moments)
        counts = [len(moment.gates.time) for moment in moments]
        self.moment_of = frozen(np.repeat(np.arange(len(moments)), counts))

    def _predict(self, earth: LayeredEarth, resistivities: Array, steps: Steps = USUAL) -> Array:
        """The currents are horizontal, so a vertical resistivity makes no difference."""
        thickness = np.tile(np.r_[earth.thickness, 0], (len(resistivities), 1))
        earths = Earths(resistivities, thickness, np.full(len(resistivities), len(earth)))
        return self._predict_earths(earths, steps)

    def _predict_earths(self, earths: Earths, steps: Steps = USUAL) -> Array:
        plans = [plan(moment.loop, moment.gates, steps) for moment in self.moments]
        responses = np.hstack([each.responses(earths) for each in plans])
        responses[:, self.in_turn_off] = np.nan
        return responses

    def jacobian(self, earth: LayeredEarth) -> Array:
        plans = [plan(moment.loop, moment.gates, USUAL) for moment in self.moments]
        layers = earth.resistivity.copy(), earth.thickness.copy()  # read-only ones compile anew
        slopes = LN10 * np.vstack([each.slopes(*layers) for each in plans])
        slopes[self.in_turn_off] = 0  # not NaN, which would spread through a gradient
        return slopes

    def _trusted(self, earth: LayeredEarth, resistivities: Array) -> Array:
        """Where a second calculation, on finer grids, agrees."""
        predicted = self._predict(earth, resistivities)
        second = self._predict(earth, resistivities, FINER)
        return np.abs(predicted - second) < _AGREEMENT * np.abs(second)

    def check_usable(self, used: Array) -> None:
        if (early := used & self.in_turn_off).any():
            raise InputError(
                f"gate {early.argmax() + 1} opens before the current is off, which is not "
                "modelled. Mask it, or correct the ramp or time zero"
            )

    def apparent_resistivity(self, values: ArrayLike) -> Array:
        """The late-time apparent resistivity (Ω·m); NaN where the value is not positive.

        It is the half-space's own only once the currents have spread far beyond the loop.
        """
        area = np.array([moment.loop.area for moment in self.moments])[self.moment_of]
        decay = np.where(np.greater(values, 0) & (self.time > 0), values, np.nan)
        return late_time_resistivity(decay, np.abs(self.time), area)

    def currents(self, earth: LayeredEarth, time: float) -> Currents:
        """A rectangular loop is taken as the circle of its area."""
        _, loop, gates = self.moments[0]
        gate = Gates.checked(time, 0, gates.waveform, (), None)
        currents = induced_currents(earth, float(np.sqrt(loop.area / np.pi)), gate)
        return currents._replace(receiver=float(np.hypot(*loop.receiver or (0, 0))))

    def stretches(self) -> Array:
        return self.moment_of

    def noise_floor(self, level: float) -> Array:
        """`level` at 1 ms. Gates widen with time, and average white noise down as 1/√t."""
        opening = np.concatenate([moment.gates.opening for moment in self.moments])
        return level * np.sqrt(1e-3 / np.maximum(self.time, opening))

    def describe_error(self, relative: float) -> str:
        return f"{100 * relative:g} % of the decay"

    def coordinates(self) -> dict[str, Array]:
        return {"time_s": self.time}

    def setup_columns(self) -> dict[str, Array]:
        rows = [_setup(moment) for moment in self.moments]
        columns = {name: np.array([row[name] for row in rows])[self.moment_of] for name in rows[0]}
        columns["gate_width_s"] = np.concatenate([moment.gates.width for moment in self.moments])
        return {name: column for name, column in columns.items() if any(column)}

    def depth_range(self, values: Array) -> tuple[float, float]:
        """From the diffusion depths. Early gates overstate ρa, so the loop limits the top."""
        used = np.isfinite(values) & ~self.in_turn_off
        rho_a = self.apparent_resistivity(np.abs(values))[used]
        depth = np.sqrt(2 * self.time[used] * rho_a / MU0)
        depth = depth[np.isfinite(depth)]
        size = np.sqrt(min(moment.loop.area for moment in self.moments))
        if not depth.size:
            return size / 10, size * 10
        return min(depth.min() / 10, size / 5), float(np.quantile(depth, 0.95))


def late_time_resistivity(decay: Array, time: Array, area: Array | float) -> Array:
    """Ω·m, from a decay in V/(A·m²), its times (s) and the loop's area (m²)."""
    return (area * MU0**2.5 / (20 * np.pi**1.5 * decay * time**2.5)) ** (2 / 3)


def _setup(moment: MomentSetup) -> dict[str, str]:
    """A waveform is pairs of time and current, and filters are pairs of cut-off and order."""

    def words(numbers: ArrayLike) -> str:
        return " ".join(f"{number:.12g}" for number in np.ravel(numbers))

    loop, gates = moment.loop, moment.gates
    size = words(loop.size)
    return {
        "dbdt_unit": "V/Am2",
        "moment": moment.name,
        "loop_m": f"radius {size}" if loop.is_circle else size.replace(" ", "x"),
        "receiver_m": "coincident" if loop.receiver is None else words(loop.receiver),
        "waveform": words(np.transpose(gates.waveform or ([0, 0], [1, 0]))),
        "repetition_hz": words(gates.repetition or ()),
        "low_pass": words(gates.low_pass),
    }
