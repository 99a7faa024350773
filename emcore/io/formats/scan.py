"""Lines of numbers, as processing and modelling programs write them."""

import math
import re
from collections.abc import Iterable

from emcore.checks import InputError

# Fixed-width columns leave no room before a minus, or around the stars of an overflow.
_RUN_TOGETHER = re.compile(r"(?<=\d)(?=[-*])|(?<=\*)(?=[-\d])")
_LONG_EXPONENT = re.compile(r"(?<=\.\d{3})(\d{0,20})([-+][1-3]\d\d)(?![\d.])")  # leaves out the E
_LARGEST = 1e60  # its square and its products stay finite


def fortran_float(word: str) -> float:
    """A number may have D for its exponent, but not the underscores that Python allows."""
    return float(word.upper().replace("D", "E").replace("_", "?"))


def split_numbers(text: str) -> list[str]:
    return _RUN_TOGETHER.sub(" ", _LONG_EXPONENT.sub(r"\1E\2", text)).split()


def number(word: str, line: int) -> float:
    try:
        value = fortran_float(word)
    except ValueError:
        raise InputError(f"line {line}: {word[:30]!r} is not a number") from None
    if abs(value) > _LARGEST:
        raise InputError(f"line {line}: {word[:30]!r} is out of range")
    return value


def number_or_nan(word: str) -> float:
    try:
        return number(word, 0)
    except InputError:
        return math.nan


def numbers(text: str, line: int, least: int = 0) -> list[float]:
    return [number(word, line) for word in _words(text, line, least)]


def _words(text: str, line: int, least: int) -> list[str]:
    words = split_numbers(text)
    if len(words) < least:
        raise InputError(f"line {line}: {len(words)} of {least} values are there. Is it cut off?")
    return words


def whole(word: str, line: int, what: str, low: int, high: int) -> int:
    value = number(word, line)
    if not (math.isfinite(value) and value.is_integer() and low <= value <= high):
        raise InputError(
            f"line {line}: {what} must be from {low} to {high}, not {word.strip()[:30]}"
        )
    return int(value)


def check_last_number(lines: list[str]) -> None:
    """Refuse a file that stops inside a number: 1.25E-0 is a number too, but not the right one."""
    if len(lines) < 2 or not lines[-1] or lines[-1][-1].isspace():
        return
    *earlier, last = lines[-1].split()
    neighbours = [word for word in earlier[-1:] + lines[-2].split()[-1:] if "." in word]
    if not neighbours:
        return
    usual, found = _shape(neighbours[-1]), _shape(last)
    if re.fullmatch(r"9?\.9{3,}E-9+", usual) and usual.startswith(found) and usual != found:
        raise InputError(f"the file is cut off in line {len(lines)}, at {last[:30]!r}")


def _shape(word: str) -> str:
    return re.sub(r"\d", "9", word.lstrip("+-").upper().replace("D", "E").replace("+", "-"))


class Lines:
    """The lines that are not blank, taken in turn. `line` numbers the last one taken."""

    def __init__(self, lines: Iterable[str]) -> None:
        every = list(lines)
        check_last_number(every)
        self._left = [(n, text.strip()) for n, text in enumerate(every, 1) if text.strip()]
        self._left.reverse()
        self.line = 0

    def __bool__(self) -> bool:
        return bool(self._left)

    def __len__(self) -> int:
        return len(self._left)

    def peek(self) -> str:
        return self._left[-1][1] if self._left else ""

    def take(self, what: str = "a line") -> str:
        if not self._left:
            raise InputError(f"the file is cut off after line {self.line}: {what} should follow")
        self.line, text = self._left.pop()
        return text

    def row(self, least: int, what: str) -> list[str]:
        """The words of a line of numbers."""
        return _words(self.take(what), self.line, least)

    def words(self, count: int, what: str) -> list[tuple[str, int]]:
        """Exactly `count` words, on however many lines, each with the number of its line."""
        found: list[tuple[str, int]] = []
        while len(found) < count:
            found += [(word, self.line) for word in self.row(1, what)]
        if len(found) > count:
            raise self.error(f"there should be {count} values of {what}")
        return found

    def error(self, problem: str) -> InputError:
        return InputError(f"line {self.line}: {problem}")
