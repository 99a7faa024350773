"""The import settings of TEM sites, as they are typed. Each is empty while it is as read."""

import param

from dashboard.models.base import (
    AS_READ_CHOICE,
    Model,
    choice,
)
from emcore.field.tem.moment import VOLTAGE_UNITS

_FOR_EACH = " Give one number, or one for each moment with blanks between them."


class TEMSettings(Model):
    ramp_us = param.String(
        label="Ramp (µs)",
        doc="How long the current takes to fall. It bears on the first gates and the top layers."
        + _FOR_EACH,
    )
    time_zero = choice(
        AS_READ_CHOICE | {"start": "The start of the ramp", "end": "The end of the ramp"},
        label="Times count from",
    )
    gates = choice(
        AS_READ_CHOICE
        | {
            "usable": "Those that can be fitted",
            "no-tail": "No-tail: those, less a 1/t tail",
            "all": "All that follow the ramp",
        },
        label="Gates to use",
        doc="As read, gates that are clipped, ringing, flagged, negative or in the noise are set "
        "aside. A click on one in a plot takes it back.",
    )
    moment = param.String(label="Only this moment", doc="Its number, from 1; or all.")
    loop = param.String(label="Loop (m)", doc="Two sides, as 40x40; or such as: radius 20.")
    receiver = param.String(
        label="Receiver",
        doc="central, coincident, or its x and y from the loop's centre in m, as: 13 0.",
    )
    turns = param.String(label="Turns of the loop")
    voltage_units = choice(
        AS_READ_CHOICE | {name: unit.label for name, unit in VOLTAGE_UNITS.items()},
        label="Units of voltage",
    )
    receiver_area = param.String(
        label="Receiver's area (m²)",
        doc="Times its turns. It is used only for voltages that are not yet divided by it.",
    )
    current = param.String(
        label="Current (A)", doc="It is used only for voltages that are not yet divided by it."
    )
    gain = param.String(
        label="Gain", doc="It multiplies the values: -1 mends a reversed receiver." + _FOR_EACH
    )
    delay_us = param.String(label="Delay (µs)", doc="It is added to the times." + _FOR_EACH)
    repetition_hz = param.String(
        label="Repetition (Hz)",
        doc="Of the wave that alternates in sign. 0 leaves earlier pulses out." + _FOR_EACH,
    )
