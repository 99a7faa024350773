"""The units and signs that a file's values may come in."""

import re
from typing import Any, NamedTuple

import numpy as np

from emcore.checks import Array, InputError
from emcore.forward.survey import MU0

FOOT = 0.3048  # m


class Unit(NamedTuple):
    label: str
    ohms: float


UNITS = {
    "field": Unit("(mV/km)/nT", 1e3 * MU0),
    "ohm": Unit("Ω", 1.0),
    "tesla": Unit("(V/m)/T", MU0),
}
SIGNS = {"+": "exp(+iωt)", "-": "exp(−iωt)"}
VARIANCES = {"part": "each part", "complex": "the complex number, twice each part's"}
REVERSALS = {"none": (), "ex": ("Ex",), "ey": ("Ey",), "both": ("Ex", "Ey")}
_SPELLINGS = {"mvkmnt": "field", "ohm": "ohm", "ohms": "ohm", "vmam": "ohm", "vmt": "tesla"}


def stated_units(text: str) -> str:
    if (name := _SPELLINGS.get(re.sub("[^a-z]", "", text.lower()))) is None:
        raise InputError(f"{text.strip()[:30]!r} is not a unit of impedance that is known")
    return name


def stated_sign(text: str) -> str:
    if not (match := re.search(r"exp\s*\(\s*([-+]?)\s*i", text[:100], re.I)):
        raise InputError(f"{text.strip()[:30]!r} is not a sign convention such as exp(+i\\omega t)")
    return match[1] or "+"


def json_lists(columns: dict[str, Array]) -> dict[str, list[float | None]]:
    return {
        name: [value if np.isfinite(value) else None for value in column.tolist()]
        for name, column in columns.items()
    }


def not_applied(method: str, assume: dict[str, Any]) -> tuple[str, ...]:
    """A note on the assumptions that were given, but mean nothing for this method's data."""
    given = ", ".join(name for name, value in assume.items() if value is not None)
    return (f"Not for {method} data: {given}.",) if given else ()
