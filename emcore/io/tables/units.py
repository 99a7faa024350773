"""The units that each quantity may come in, and what brings them to SI units or degrees."""

import re

import numpy as np

from emcore.field import conventions
from emcore.field.conventions import FOOT
from emcore.field.tem.moment import VOLTAGE_UNITS
from emcore.io.tables.words import plain_words

_LENGTH = {"m": 1, "km": 1e3, "cm": 0.01, "ft": FOOT, "yd": 0.9144, "inch": 0.0254}
_LENGTH |= dict.fromkeys(("meter", "meters", "metre", "metres"), 1)
_DEGREES = dict.fromkeys(("deg", "degree", "degrees"), 1.0)
_VOLTS = {"v": 1, "mv": 1e-3, "uv": 1e-6, "kv": 1e3}
_FIELD = dict.fromkeys(("vam2", "vm", "vmam", "tam"), 1.0)
IMPEDANCE_UNITS = {"mvkmnt": "field", "ohm": "ohm", "vmt": "tesla"}
# Each spelling with its name in `VOLTAGE_UNITS`. A tesla a second is a volt a square metre.
DECAY_UNITS = {
    spelling: name
    for name in VOLTAGE_UNITS
    for plain in [name.lower().replace("/", "")]
    for spelling in (
        plain,
        plain.replace("vam2", "vm2a"),
        plain.replace("vam2", "tas").replace("vm2", "ts"),
        plain.replace("vam2", "tsa"),
    )
}
_SECONDS = {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "usec": 1e-6}

UNITS: dict[str, dict[str, float]] = {
    "period": {"s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1, "ms": 1e-3},
    "frequency": {"hz": 1, "khz": 1e3},
    "rho": {"ohmm": 1, "kohmm": 1e3, "ohmcm": 0.01, "ohmft": FOOT},
    "phase": _DEGREES | {"rad": np.degrees(1), "radians": np.degrees(1), "mrad": np.degrees(1e-3)},
    "current": {"a": 1, "amp": 1, "ma": 1e-3, "ua": 1e-6},
    "resistance": {"ohm": 1, "kohm": 1e3, "mohm": 1e-3, "va": 1, "mvma": 1},
    "impedance": {unit: conventions.UNITS[name].ohms for unit, name in IMPEDANCE_UNITS.items()},
    **dict.fromkeys(("voltage", "sp", "sp to subtract"), _VOLTS),
    **dict.fromkeys(("ab2", "ab", "mn2", "mn", "wenner", "k", "offset"), _LENGTH),
    **dict.fromkeys(("source depth", "receiver depth"), _LENGTH),
    **dict.fromkeys(("easting", "northing"), _LENGTH | _DEGREES),
    **dict.fromkeys(("latitude", "longitude"), _DEGREES),
    **dict.fromkeys(("amplitude", "real", "imag"), _FIELD),
    **dict.fromkeys(("time", "width", "ramp"), _SECONDS),
    **dict.fromkeys(("loop side", "loop radius"), _LENGTH),
    **{name: {"m": 1.0} for name in ("loop", "receiver")},
    "dbdt": {spelling: VOLTAGE_UNITS[name].volts for spelling, name in DECAY_UNITS.items()},
    "receiver area": {"m2": 1},
    "repetition": {"hz": 1},
    "elevation": _LENGTH | dict.fromkeys(("masl", "msnm", "mdpl"), 1),
}
_ALL = {"percent"}.union(*UNITS.values())


def unit_name(text: str) -> str:
    """The key that this unit would have in `UNITS`."""
    if re.fullmatch(r"\W*M ?(Ω|Ω|[oO]hms?)\W*", text):  # mega, or milli with a capital
        return text.strip()
    return plain_words(text).replace(" ", "")


def is_unit(text: str) -> bool:
    return plain_words(text).replace(" ", "") in _ALL
