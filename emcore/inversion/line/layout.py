"""From a project's sites and tables of logs to a line that is ready to invert."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from emcore.checks import InputError
from emcore.data.observed import Data
from emcore.field.borehole_places import boreholes_along, known_at_sites
from emcore.field.boreholes import Borehole, KnownLayer
from emcore.field.projection import Line, line_of
from emcore.field.site import Site
from emcore.inversion.line.result import LineResult
from emcore.inversion.line.run import Progress, invert_line_steps
from emcore.io.boreholes.reader import LogTable
from emcore.wording import told_apart


@dataclass(frozen=True, eq=False)
class LineLayout:
    """Soundings along a `line`, with distinct names. `numbers` are their places among the sites."""

    sites: list[Site]
    numbers: list[int]
    soundings: list[Data]
    line: Line
    notes: tuple[str, ...]
    known: dict[str, tuple[KnownLayer, ...]] = field(default_factory=dict)
    boreholes: tuple[Borehole, ...] = ()

    @classmethod
    def of(cls, sites: Sequence[Site], floor: float | None = None, **mt_choices: Any) -> Self:
        """A site that gives no sounding at the surface is left out, with a note."""
        taken, refusals = {}, []
        for number, site in enumerate(_named_apart(sites)):
            try:
                data = site.sounding(floor=floor, **mt_choices if site.has_components else {})
                if data.sea_depth:
                    raise InputError("a marine gather is inverted on its own")
                taken[number] = site, data
            except InputError as error:
                refusals.append(f"{site.station}: {str(error).removeprefix(f'{site.station}: ')}")
        if not taken:
            raise InputError(refusals[0] if refusals else "a line needs at least one sounding")
        kept = [site for site, _ in taken.values()]
        line = line_of(kept)
        notes = (*line.notes, *(f"Left out {refusal}." for refusal in refusals))
        return cls(kept, list(taken), [data for _, data in taken.values()], line, notes)

    @property
    def stations(self) -> list[str]:
        return [data.name for data in self.soundings]

    def with_tables(
        self,
        logs: LogTable | None,
        known: LogTable | None,
        hold_logs: bool = False,
        resistivity: float | None = None,
    ) -> Self:
        """`logs` are drawn, and `known` layers held. `resistivity` is for those that lack one."""
        notes = [*self.notes]
        notes += [
            f"{table.name}: {note}" for table in (logs, known) if table for note in table.notes
        ]
        boreholes: list[Borehole] = []
        held: dict[str, tuple[KnownLayer, ...]] = {}
        if logs:
            boreholes, said = boreholes_along(logs.boreholes, self.line, self.stations)
            notes += said
        for table, own in (logs if hold_logs else None, None), (known, resistivity):
            if table:
                layers, said = known_at_sites(table.boreholes, self.line, self.stations, own)
                held |= layers
                notes += said
        return replace(self, boreholes=tuple(boreholes), known=held, notes=tuple(notes))

    def steps(self, **choices: Any) -> Generator[Progress, None, LineResult]:
        """The keywords are `scheduler`, and the fields of `LineSettings`."""
        result = yield from invert_line_steps(
            self.soundings,
            self.line.distance,
            self.line.elevation.tolist(),
            known=self.known,
            locations=[site.location for site in self.sites],
            **choices,
        )
        return replace(result, notes=(*self.notes, *result.notes))


def _named_apart(sites: Sequence[Site]) -> list[Site]:
    names = told_apart(site.station for site in sites)
    return [replace(site, station=name) for site, name in zip(sites, names, strict=True)]
