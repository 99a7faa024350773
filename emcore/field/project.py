"""A user's sites, with their locations and edits. Every page, command and export reads this."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from types import MappingProxyType
from typing import Any, Self

from emcore.checks import InputError
from emcore.data.observed import Data
from emcore.field.edits import Edits
from emcore.field.location import Location
from emcore.field.placing import Placing, PositionTable
from emcore.field.site import Datum, Site
from emcore.wording import told_apart


class Project:
    """Sites of any method, from `files`: each file's name, with the sites read from it.

    A site is named for its file, and for its station too where the file holds several.
    The sites stay as they were read, and `edits` are applied on the way out. They may name a site
    whose file has not come yet. Methods return changed copies.
    """

    def __init__(
        self,
        files: Mapping[str, Sequence[Site]] | None = None,
        edits: Mapping[str, Edits] | None = None,
    ) -> None:
        self.files = MappingProxyType(dict(files or {}))
        self.edits = MappingProxyType(dict(edits or {}))
        self._as_read: dict[str, Site] = {}
        self._file_of: dict[str, str] = {}
        for file, sites in self.files.items():
            for name, site in zip(_names(file, sites), sites, strict=True):
                self._as_read[name], self._file_of[name] = site, file

    def __repr__(self) -> str:
        return f"<Project of {len(self.names)} sites>"

    @property
    def names(self) -> list[str]:
        return list(self._as_read)

    def file_of(self, name: str) -> str | None:
        """The file that holds this site; None if there is no such site."""
        return self._file_of.get(name)

    def as_read(self, name: str) -> Site:
        """The site without its edits."""
        if name not in self._as_read:
            listed = ", ".join(self.names[:20]) or "none"
            raise InputError(f"there is no site {name!r:.100}; the project has {listed}")
        return self._as_read[name]

    def site(self, name: str) -> Site:
        """The site with its edits, for any inversion, appraisal or writer."""
        site = self.as_read(name)
        return self.edits[name].applied_to(site) if name in self.edits else site

    def placed(self, name: str) -> Site:
        """The site with its position, and without its other edits, which take longer."""
        site, position = self.as_read(name), self.edits_of(name).position
        return site.placed(position) if position else site

    def sites(self, names: Iterable[str] | None = None) -> list[Site]:
        """These sites with their edits; by default all."""
        return [self.site(name) for name in (self.names if names is None else names)]

    def sounding(self, name: str, **choices: Any) -> Data:
        """One site, ready to invert. The keywords are those of `emcore.read`."""
        return replace(self.site(name), station=name).sounding(**choices)

    def edits_of(self, name: str) -> Edits:
        return self.edits.get(name, Edits())

    def with_edits(self, name: str, **changes: Any) -> Self:
        """With some of one site's edits replaced. The keywords are the fields of `Edits`."""
        edits = {**self.edits, name: replace(self.edits_of(name), **changes)}
        return type(self)(self.files, {n: own for n, own in edits.items() if own != Edits()})

    def match(self, table: PositionTable) -> Placing:
        """The table's row for each site, by its station or its file. It names those with none."""
        known_as = {}
        for name, site in self._as_read.items():
            file = PurePath(self._file_of[name])
            is_alone = name == self._file_of[name]
            known_as[name] = [site.station, name, *([file.name, file.stem] if is_alone else [])]
        return table.match(known_as)

    def with_positions(self, positions: PositionTable | Mapping[str, Location]) -> Self:
        """With the sites that `match` a table placed by it; or with positions by site name."""
        if isinstance(positions, PositionTable):
            positions = {name: row.location for name, row in self.match(positions).rows.items()}
        edits = dict(self.edits)
        for name, position in positions.items():
            self.as_read(name)
            own = self.edits_of(name)
            edits[name] = replace(own, position=position.checked().over(own.position or Location()))
        return type(self)(self.files, edits)

    def with_mask(self, name: str, *data: Datum) -> Self:
        """With these data of one site masked too."""
        found = self.as_read(name).indices(data)
        if None in found:
            raise InputError(f"{name} has no datum at {data[found.index(None)].at}")
        masked = dict.fromkeys([*self.edits_of(name).masked, *data])
        return self.with_edits(name, masked=tuple(masked))


def _names(file: str, sites: Sequence[Site]) -> list[str]:
    if len(sites) == 1:
        return [file]
    return [f"{file}: {name}" for name in told_apart(site.station for site in sites)]
