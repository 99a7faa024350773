"""The headings of a TEM table. They count only together: elsewhere, Time is that of the clock."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from emcore.io.tables.column import POSITIONS, SPACINGS, Column
from emcore.io.tables.headings import parse_heading
from emcore.io.tables.units import UNITS
from emcore.io.tables.words import plain_words

_DBDT = r"(?:minus )?d ?b ?z? ?d ?t ?z?|dbdt z|decay|emf|e i"
_VOLTAGE = r"voltage|volts?|signal|response|value|data|amplitude|magnitude|[vu](?: i)?"
_ERROR = r"err|errors?|error bar|std|sd|st ?dev|std dev|sigma|uncertainty|noise"
_PHRASES = {
    "time": r"t|times?|(?:gate|delay|window) (?:time|centre|center)|time gate",
    "dbdt": rf"{_DBDT}|{_VOLTAGE}",
    "width": r"(?:gate |window )?width",
    "ramp": r"ramp(?: time| off)?|turn ?off(?: time)?",
    "loop": r"(?:tx )?loop(?: size)?",
    "loop side": r"(?:tx |loop |tx loop )side",
    "loop radius": r"(?:tx |loop |tx loop )radius",
    "receiver": r"receiver|array|(?:rx |receiver )?offset",
    "receiver area": r"(?:rx|receiver|coil) area",
    "turns": r"(?:tx |loop )?turns",
    "current": r"current|i",
    "repetition": r"repetition|base frequency",
    "time zero": r"time zero",
    "waveform": r"waveform",
    "low pass": r"low ?pass",
    "dbdt unit": r"dbdt units?",
    "moment": r"moment",
    "status": r"status",
}
_OTHER_METHODS = {*SPACINGS, "phase", "impedance", "real", "imag"}


@lru_cache(maxsize=4096)
def tem_heading(heading: str) -> Column | None:
    words = re.sub(r"\bmicro ?", "u", plain_words(heading[:80]))
    words, is_relative = re.subn(r"\b(?:rel|relative)\b", "", words)
    words, is_error = re.subn(rf"\b(?:of )?(?:{_ERROR})\b(?: of)?", "", words)
    parts = re.sub(r"\b(.+) \1$", r"\1", words.strip()).split()  # a row of units may repeat one
    if is_error and (unit := "".join(parts)) in ("", "percent", *UNITS["dbdt"]):
        return Column(heading, "dbdt", unit, is_error=True, is_relative=bool(is_relative))
    found = None
    for count in range(1, len(parts) + 1):  # the most words that make a name, if the unit is odd
        name, unit = " ".join(parts[:count]), "".join(parts[count:]).removeprefix("in")
        for quantity, phrase in _PHRASES.items():
            if re.fullmatch(phrase, name) and (quantity == "dbdt" or not is_error):
                column = Column(heading, quantity, unit, bool(is_error), bool(is_relative))
                if column.scale() is not None or (is_error and unit == "percent"):
                    return column
                if quantity in ("time", "dbdt") and re.search(r"[(\[]", heading):
                    found = column  # a unit that is not known is asked about
    return found


def is_tem_header(texts: Sequence[str]) -> bool:
    """Whether a row names a time and a decay, and nothing that only another method measures."""
    own = {c.quantity: c for text in texts if (c := tem_heading(text)) and not c.is_error}
    if not {"time", "dbdt"} <= own.keys():
        return False
    others = {column.quantity for text in texts if (column := parse_heading(text))}
    is_plain = any(re.match(_DBDT, plain_words(text)) for text in texts)
    return others.isdisjoint(_OTHER_METHODS) and (is_plain or "frequency" not in others)


def tem_column(heading: str) -> Column | None:
    """With the names and positions that any table may have."""
    column = parse_heading(heading)
    if column and column.quantity in ("station", "keep", "reject", "multiplier", *POSITIONS):
        return replace(column, heading=heading)
    return tem_heading(heading)
