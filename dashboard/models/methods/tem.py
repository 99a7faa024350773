"""Synthetic loop TEM soundings."""

from functools import lru_cache
from typing import Any

import numpy as np
import param

from dashboard.models.base import choice
from dashboard.models.methods.method import Method, log_spaced_count
from emcore import InputError, Survey, TEMSurvey


def _time(default: float, label: str, doc: str) -> param.Number:
    return param.Number(default, bounds=(1e-7, 10), softbounds=(1e-6, 0.1), label=label, doc=doc)


class TEM(Method):
    name = "TEM"
    draws_floor = True

    class NoiseFloor(param.Parameterized):
        tem_floor = param.Number(
            1e-11,
            bounds=(0, 1),
            softbounds=(1e-14, 1e-7),
            label="TEM noise floor at 1 ms (V/(A·m²))",
            doc="Added to every error. It falls as 1/√t, but the decay falls faster and sinks "
            "into it. More current, or a longer stack, lowers it.",
        )

    class Settings(param.Parameterized):
        loop_shape = choice({"square": "Square", "circle": "Circle"}, label="Loop")
        loop_size = param.Number(
            100.0,
            bounds=(1, 5000),
            softbounds=(3, 1000),
            label="Loop's side or diameter (m)",
            doc="A larger loop lifts the late gates out of the noise, and so sees deeper.",
        )
        tem_receiver = choice(
            {
                "central": "At the centre",
                "coincident": "The loop itself (coincident)",
                "offset": "Off the centre",
            },
            label="Receiver",
            doc="Outside the loop, the decay changes sign as the current passes beneath.",
        )
        receiver_offset = param.Number(
            150.0,
            bounds=(0.1, 1e4),
            softbounds=(1, 1000),
            label="Receiver's distance, if off the centre (m)",
            doc="From the loop's centre, through the middle of a side.",
        )
        ramp = param.Number(
            5.0,
            bounds=(0, 1e4),
            softbounds=(0, 200),
            step=1,
            label="Turn-off ramp (µs)",
            doc="The current falls evenly over this time, which lowers the early gates. "
            "0 is a step.",
        )
        first_gate = _time(1e-5, "First gate (s)", "From the end of the ramp. It sees the top.")
        last_gate = _time(1e-2, "Last gate (s)", "Late gates see deep, until noise drowns them.")
        gates = log_spaced_count("Gates")

    def survey(self, plan: Any, sea_depth: float) -> Survey:
        if sea_depth:
            raise InputError(
                "TEM is modelled on land only: set the sea's depth to 0, or untick TEM"
            )
        size = plan.loop_size
        loop = (size, size) if plan.loop_shape == "square" else size / 2
        places = {"central": (0, 0), "offset": (plan.receiver_offset, 0)}
        receiver = places.get(plan.tem_receiver, "coincident")
        return _survey((plan.first_gate, plan.last_gate, plan.gates), loop, receiver, plan.ramp)

    def check(self, plan: Any) -> None:
        if plan.first_gate > plan.last_gate:
            raise InputError("the first gate cannot be later than the last")


@lru_cache(maxsize=16)
def _survey(
    gates: tuple[float, float, int],
    loop: tuple[float, float] | float,
    receiver: tuple[float, float] | str,
    ramp: float,
) -> Survey:
    waveform = ([-1e-6 * ramp, 0], [1, 0]) if ramp else None
    return TEMSurvey(np.geomspace(*gates), loop, receiver, waveform)
