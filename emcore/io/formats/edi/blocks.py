"""The syntax of an EDI file: blocks, with their options and numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from emcore.checks import Array, InputError
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.scan import split_numbers

EMPTY = 1e32
_BLOCK = re.compile(r"\s*>\s*(=?[A-Za-z][\w.]*)(.*)")
_OPTION = re.compile(r'\b([A-Za-z]\w{0,30})\s{0,30}=\s{0,30}("[^"]*"|.*?(?=\s\w{1,30}\s?=|$))')
_COMMENT = re.compile(r">\s?!")
_NEVER_IN_A_COMMENT = re.compile(r"\s*>\s*(!|=|HEAD|INFO|END)", re.I)
_LONGEST_COMMENT = 200  # lines


@dataclass
class Block:
    name: str
    line: int
    heading: str
    body: list[tuple[int, str]] = field(default_factory=list)

    @cached_property
    def options(self) -> dict[str, str]:
        lines = [self.heading.partition("//")[0], *(text for _, text in self.body)]
        pairs = [pair for line in lines if "=" in line for pair in _OPTION.findall(line[:500])]
        return {key.upper(): value.strip(' \t"') for key, value in pairs}

    def is_empty(self) -> bool:
        """The standard allows a block of no values, which is as good as none."""
        count, lines = self._data()
        return count == 0 and not any(text.strip() for _, text in lines)

    def numbers(self, empty: float, bad: BadValues) -> Array:
        count, lines = self._data()
        values = _values(lines, bad)
        if count is not None and count != values.size:
            raise InputError(
                f"line {self.line}: >{self.name} announces {count} values but holds {values.size}"
            )
        values[np.abs(values) > 0.9 * EMPTY] = np.nan
        values[np.abs(values - empty) <= 1e-6 * abs(empty)] = np.nan
        return values

    def words(self) -> list[str]:
        """The words after the count."""
        return " ".join(text for _, text in self._data()[1]).split()

    def _data(self) -> tuple[int | None, list[tuple[int, str]]]:
        """The count after //, which may follow further lines of options, and all after it."""
        lines = [(self.line, self.heading), *self.body]
        for i, (line, text) in enumerate(lines):
            if "//" in text:
                count, *inline = text.partition("//")[2].split() or [""]
                rest = [(line, " ".join(inline)), *lines[i + 1 :]]
                return int(count) if count.isdecimal() and len(count) < 10 else None, rest
        return None, self.body


def _values(lines: list[tuple[int, str]], bad: BadValues) -> Array:
    whole = " ".join([text for _, text in lines])
    try:  # the usual case, and many times quicker
        values = np.array(list(map(float, whole.replace("_", "?").split())))
    except ValueError:
        pass
    else:
        if np.isfinite(values).all():
            bad.values_read += values.size
            return values
    return np.array(
        [
            bad.number(word, line)
            for line, text in lines
            for word in split_numbers(f"{text} ".replace(", ", " "))
        ]
    )


def split_blocks(lines: list[str]) -> list[Block]:
    blocks: list[Block] = []
    for number, line in _without_comments(lines):
        if ">" in line and (match := _BLOCK.match(line)):
            blocks.append(Block(match[1].upper(), number, match[2]))
        elif blocks and not line.lstrip().startswith(">"):
            blocks[-1].body.append((number, line))
    return blocks


def _without_comments(lines: list[str]) -> Iterator[tuple[int, str]]:
    """A comment runs from >! to the next !, on any line. Unclosed, it ends with its own line."""
    resume = 0
    for i, line in enumerate(lines):
        if i < resume:
            continue
        if "!" in line and (opening := _COMMENT.search(line)):
            if "!" not in line[opening.end() :]:
                resume = _comment_end(lines, i) + 1
            line = line[: opening.start()]
        yield i + 1, line


def _comment_end(lines: list[str], start: int) -> int:
    for i in range(start + 1, min(start + _LONGEST_COMMENT, len(lines))):
        if _NEVER_IN_A_COMMENT.match(lines[i]):
            break
        if "!" in lines[i]:
            return i
    return start
