"""Which row of a table of positions belongs to which site."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from emcore.field.location import Location
from emcore.wording import counted, listed

_SUFFIX = re.compile(r"\.[a-z][a-z0-9]{0,4}$")
_NUMBER = re.compile(r"[-+]?\d{1,12}(?:\.\d*)?")


class PositionRow(NamedTuple):
    """`names` has a cell for each column of names, and `others` the other numbers, by heading."""

    names: tuple[str, ...]
    location: Location
    others: Mapping[str, float]


@dataclass(frozen=True)
class Placing:
    """`rows` holds the row of each site that has one. The rest are named."""

    rows: dict[str, PositionRow]
    unplaced: list[str]
    ambiguous: list[str]
    unused: list[str]
    notes: list[str]

    def sentences(self) -> list[str]:
        """What came of it, with all that found no match."""
        said = [f"Placed {counted(len(self.rows), 'site')}.", *self.notes]
        if self.unplaced:
            said.append(f"No row matches {listed(self.unplaced)}.")
        if self.ambiguous:
            said.append(f"Rows that differ match {listed(self.ambiguous)}, so none is used.")
        if self.unused:
            said.append(f"No site matches the {_rows(self.unused)}.")
        return said


@dataclass(frozen=True)
class PositionTable:
    """Names with their coordinates. `notes` say how the table was read."""

    name: str
    rows: list[PositionRow]
    notes: list[str] = field(default_factory=list)

    def match(self, sites: Mapping[str, Sequence[str]]) -> Placing:
        """`sites` gives for each site the names that it goes by, its station first.

        Names match as they are; or else whatever their case, punctuation, leading zeros and file
        extension; or else, where one of the two is a bare number, by that number.
        """
        columns = range(len(self.rows[0].names) if self.rows else 1)
        tries = [_match([row.names[i] for row in self.rows], sites) for i in columns]
        counts = [(len(by_name), len(by_number)) for by_name, by_number in tries]
        best = counts.index(max(counts))
        by_name, by_number = tries[best]
        rows, ambiguous, used = {}, [], set[int]()
        for site, found in (by_name | by_number).items():
            used.update(found)
            if len({self.rows[i].location for i in found}) > 1:
                ambiguous.append(sites[site][0])
            else:
                rows[site] = self.rows[found[0]]
        notes = list(self.notes)
        if guessed := [site for site in by_number if site in rows]:
            pairs = [f"{rows[site].names[best]} as {sites[site][0]}" for site in guessed]
            notes.append(f"Matched by number alone: {listed(pairs, 3)}.")
        if shared := _sharing({site: by_name[site][0] for site in by_name if site in rows}):
            notes.append(f"These share a row, and so a position: {listed(shared)}.")
        return Placing(
            rows={site: rows[site] for site in sites if site in rows},
            unplaced=[names[0] for site, names in sites.items() if site not in by_name | by_number],
            ambiguous=ambiguous,
            unused=[row.names[best] for i, row in enumerate(self.rows) if i not in used],
            notes=notes,
        )


def _match(
    labels: list[str], sites: Mapping[str, Sequence[str]]
) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
    """The rows of each site: of those that match by name, and of those that match by number."""
    by_name: dict[str, list[int]] = {}
    for key in str.strip, _spelling, _spelling_without_suffix, _spelling_run_together:
        free = _free_rows(labels, by_name, key)
        for site, names in sites.items():
            found = next((free[key(name)] for name in names if key(name) in free), None)
            if found and site not in by_name:
                by_name[site] = found
    free, waiting = _free_rows(labels, by_name, _only_number), defaultdict(list)
    for site, names in sites.items():
        if site not in by_name:
            waiting[_only_number(names[0])].append(site)
    by_number = {}
    for number, (site, *rivals) in waiting.items():
        if number in free and not rivals:
            pair = sites[site][0], labels[free[number][0]]
            if any(_NUMBER.fullmatch(name.strip()) for name in pair):
                by_number[site] = free[number]
    return by_name, by_number


def _free_rows(
    labels: list[str], matched: Mapping[str, list[int]], key: Callable[[str], Hashable]
) -> dict[Hashable, list[int]]:
    taken = {i for rows in matched.values() for i in rows}
    free = defaultdict(list)
    for i, label in enumerate(labels):
        if i not in taken and key(label) not in (None, "", ()):
            free[key(label)].append(i)
    return dict(free)


def _spelling(name: str) -> tuple[str | float, ...]:
    """Its words and numbers: "VES-01" is "ves1", and "1000.0" is "1000"."""
    name = name.strip().casefold()
    if _NUMBER.fullmatch(name):
        return (float(name),)
    parts = re.findall(r"\d{1,12}|[^\W\d_]+", name)
    return tuple(float(part) if part.isdecimal() else part for part in parts)


def _spelling_without_suffix(name: str) -> tuple[str | float, ...]:
    return _spelling(_SUFFIX.sub("", name.strip().casefold()))


def _spelling_run_together(name: str) -> tuple[str | float, ...]:
    """With nothing between its words: "V.E.S. 5" is "VES5"."""
    return _spelling(re.sub(r"(?<=[^\W\d_])[\W_]+(?=[^\W\d_])", "", name))


def _only_number(name: str) -> float | None:
    numbers = [part for part in _spelling(name) if isinstance(part, float)]
    return numbers[0] if len(numbers) == 1 else None


def _sharing(row_of: Mapping[str, int]) -> list[str]:
    sites = defaultdict(list)
    for site, row in row_of.items():
        sites[row].append(site)
    return [site for group in sites.values() if len(group) > 1 for site in group]


def _rows(names: list[str]) -> str:
    return f"{'rows' if len(names) > 1 else 'row'} {listed(names)}"
