"""The import settings of a TEM sounding, from the words or numbers that a user gives."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from emcore.checks import InputError
from emcore.field.tem.moment import LoopSize, Moment, Receiver
from emcore.wording import counted

# Each of these takes one number, or one for each moment: its field of `Moment`, and its unit.
_NUMBERS = {
    "ramp_us": ("ramp", 1e-6),
    "delay_us": ("delay", 1e-6),
    "repetition_hz": ("repetition", 1),
    "turns": ("turns", 1),
    "receiver_area": ("receiver_area", 1),
    "current": ("current", 1),
    "gain": ("gain", 1),
}
TEM_SETTINGS = (  # those that are most often wanted come first
    *("ramp_us", "time_zero", "gates", "moment", "loop", "receiver", "turns", "voltage_units"),
    *("receiver_area", "current", "gain", "delay_us", "repetition_hz"),
)
SYSTEM_SETTINGS = tuple(name for name in TEM_SETTINGS if name not in ("gates", "moment"))
GATES = ("usable", "no-tail", "all")


def with_settings(moments: Sequence[Moment], settings: dict[str, Any]) -> tuple[Moment, ...]:
    changes: list[dict[str, Any]] = [{} for _ in moments]
    for name, given in settings.items():
        for change, own in zip(changes, _fields(name, given, len(moments)), strict=True):
            change |= own
    return tuple(map(_changed, moments, changes))


def moment_from(given: Any, count: int) -> int:
    """The moment's number from 1, or 0 for all."""
    number = [0.0] if given == "all" else _numbers(given)
    if len(number) != 1 or number[0] not in range(count + 1):
        raise InputError(
            f"the moment must be all, or a number from 1 to {count}, not {given!r:.40}"
        )
    return int(number[0])


def loop_from(given: Any) -> LoopSize:
    """A lone number is refused, since a side to one user is a radius to another."""
    is_circle = isinstance(given, str) and given.strip().lower().startswith("radius")
    lengths = _numbers(given.strip()[len("radius") :] if is_circle else given)
    if is_circle and len(lengths) == 1:
        return lengths[0]
    if not is_circle and len(lengths) == 2:
        return lengths[0], lengths[1]
    raise InputError(
        f"the loop must be two sides in m, such as 40x40, or such as 'radius 20', not {given!r:.40}"
    )


def receiver_from(given: Any) -> Receiver:
    word = given.strip().lower() if isinstance(given, str) else ""
    if word == "coincident":
        return word
    offset = [0.0, 0.0] if word == "central" else _numbers(given)
    if len(offset) not in (1, 2):
        raise InputError(
            "the receiver must be central, coincident, or its x and y from the loop's centre in m, "
            f"such as '13 0', not {given!r:.40}"
        )
    return offset[0], offset[1] if len(offset) == 2 else 0.0


def _changed(moment: Moment, change: dict[str, Any]) -> Moment:
    """A single loop that is modelled as a central coil still has its own area."""
    changed = replace(moment, **change)
    if moment.is_coincident and not changed.is_coincident and changed.loop:
        area = changed.receiver_area or changed.turns * changed.loop_area
        return replace(changed, receiver_area=area)
    return changed


def _fields(name: str, given: Any, count: int) -> list[dict[str, Any]]:
    """For each of `count` moments, what this setting changes."""
    if name == "loop":
        return [{"loop": loop_from(given)}] * count
    if name == "receiver":
        return [{"receiver": receiver_from(given)}] * count
    if name in ("time_zero", "voltage_units"):
        return [{name.removeprefix("voltage_"): str(given).replace("µ", "u")}] * count
    field, unit = _NUMBERS[name]
    values = _numbers(given)
    if len(values) not in (1, count):
        each = f", or one for each of the {counted(count, 'moment')}" if count > 1 else ""
        raise InputError(f"{name} must be one number{each}, not {given!r:.40}")
    return [{field: unit * float(value)} for value in np.broadcast_to(values, count)]


def _numbers(given: Any) -> list[float]:
    """The numbers given; none if anything else is among them. "5,5" may be 5.5, and is refused."""
    if isinstance(given, str):
        if re.search(r"\d,\d", given):
            raise InputError(
                f"{given!r:.40} is unclear: use a decimal point, and blanks between numbers"
            )
        given = re.sub("[x×,;]", " ", given[:200].lower()).split()
    try:
        return [float(each) for each in np.ravel(given)]
    except (TypeError, ValueError, OverflowError):
        return []
