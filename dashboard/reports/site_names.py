"""What a project's sites are called in print."""

import re
from collections import Counter
from typing import Any

from emcore import Project
from emcore.field.location import Location
from emcore.field.placing import PositionRow, PositionTable


def printed_names(project: Project) -> dict[str, str]:
    """For each site's name in the project: its station, unless another site has that too."""
    stations = {name: project.as_read(name).station for name in project.names}
    counts = Counter(stations.values())
    return {name: own if own and counts[own] == 1 else name for name, own in stations.items()}


def sites_called(project: Project, words: list[str]) -> dict[str, str]:
    """For each word that means just one site, that site's name in the project.

    They match as the names in a table of positions do.
    """
    rows = [PositionRow((word,), Location(distance=i), {}) for i, word in enumerate(words)]
    exact = {word: word for word in words if project.file_of(word)}
    matched = project.match(PositionTable("", rows)).rows
    counts = Counter(row.names[0] for row in matched.values())
    alone = {row.names[0]: site for site, row in matched.items() if counts[row.names[0]] == 1}
    return alone | exact


def counting_order(name: str) -> list[Any]:
    """A key for sorting, by which S2 comes before S10."""
    pieces = re.split(r"(\d{1,18})", name.casefold())
    return [int(piece) if i % 2 else piece for i, piece in enumerate(pieces)]
