"""A bad value is a gap with a note. Only a file that is full of them is refused."""

import math
import re
from collections.abc import Iterable
from itertools import chain, islice

from emcore.checks import InputError
from emcore.io.formats.scan import number_or_nan
from emcore.wording import counted

Place = int | str  # a line's number, or words that say where

_NO_RESULT = re.compile(r"\*+|[-+]?(nan.*|inf|infinity|1\.#\w+)", re.I)  # what programs print
_MOST_LISTED = 3
_MOST_DAMAGED = 0.2  # of the values read


class BadValues:
    """The bad values of one file, each with its place, so that a site gets only its own notes."""

    def __init__(self) -> None:
        self._notes: dict[Place | None, dict[str, None]] = {}  # None is for every site
        self._damage: list[str] = []
        self.values_read = 0

    def number(self, word: str, place: Place) -> float:
        """The word's value, or NaN."""
        self.values_read += 1
        value = number_or_nan(word)
        if math.isnan(value):
            problem = f"{word[:30]!r} is not a number that can be used"
            self.gap(place, problem)
            if not _NO_RESULT.fullmatch(word):
                self._damage.append(f"{_named(place)}: {problem}")
        return value

    def gap(self, place: Place, problem: str) -> None:
        self._add(place, f"{problem}, so it is a gap")

    def unknown_error(self, place: Place, problem: str = "an error is negative") -> None:
        self._add(place, f"{problem}, so the datum's error is taken as unknown")

    def lost_row(self, place: Place, problem: str) -> None:
        """A row that cannot be given to a site or a period. Every site is told of it."""
        note = f"In {_named(place)}, {problem}, so the row is left out."
        lost = self._notes.setdefault(None, {})
        if note not in lost:
            lost[note] = None
            self._damage.append(f"{_named(place)}: {problem}")

    def notes(self, places: Iterable[Place] | None = None) -> list[str]:
        """On the values at these places, or else on all."""
        damaged = len(self._damage)
        lost_rows = self._notes.get(None, {})
        lost_values = damaged + len(lost_rows)  # a row has a value and an error, at least
        if damaged > _MOST_LISTED and lost_values > _MOST_DAMAGED * self.values_read:
            raise InputError(f"{self._damage[0]}, and there are {damaged - 1} more such faults")
        if places is None:
            places = [place for place in self._notes if place is not None]
        own = [note for place in places for note in self._notes.get(place, ())]
        notes = list(islice(chain(own, lost_rows), _MOST_LISTED))
        if more := len(own) + len(lost_rows) - len(notes):
            notes.append(f"The same goes for {counted(more, 'more bad value')}.")
        return notes

    def check_some_left(self, is_left: bool) -> None:
        """With no data left, the first fault is the cause."""
        if not is_left and self._damage:
            raise InputError(self._damage[0])

    def _add(self, place: Place, words: str) -> None:
        self._notes.setdefault(place, {})[f"In {_named(place)}, {words}."] = None


def _named(place: Place) -> str:
    return f"line {place}" if isinstance(place, int) else place
