"""The Profile page's settings: a line of MT sites to invert in 2-D."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import param

import emcore
from dashboard.models.base import ANY_PERIOD, azimuth, choice, choices, period_setting
from dashboard.models.migration import ALL_THE_DATA, FORMER_PROFILE
from dashboard.models.project_part import ProjectPart
from emcore import Data, InputError, Location, MTSite, datasets
from emcore.checks import Array
from emcore.field.profile import ProfileData, check_site
from emcore.field.site import Site
from emcore.inversion.blocks import FINER_ROWS, HORIZONTAL_WEIGHT
from emcore.io.positions.topography import MAX_POINTS, parse_topography
from emcore.io.text import plain
from emcore.tensor.profile import profile_on_strike


class ProfileChoice(ProjectPart):
    source = choice(
        {"figure8": "Our coast, after Wheelock et al. (2015), Figure 8", "files": "My files"},
        label="Data",
    )
    chosen = param.List(
        [], item_type=str, label="Sites", doc="With none, all that have a position."
    )
    components = choices({"TE": "TE", "TM": "TM", "tipper": "Tipper"}, ["TE", "TM"], label="Modes")
    method = choice({"occam": "Occam", "nlcg": "Conjugate gradients"}, label="Method")
    start = param.Number(
        100.0,
        bounds=(0.01, 1e6),
        softbounds=(1, 1e4),
        label="Starting half-space (Ω·m)",
        doc="The uniform ground that the iterations begin from.",
    )
    own_strike = param.Boolean(False, label="Set the strike myself")
    strike = azimuth(
        "Strike (° east of north)", "Unless you set it, it is perpendicular to the line of sites."
    )
    auto_strike = param.Boolean(False, label="Take the strike from the data")
    floor_percent = param.Number(
        5.0,
        bounds=(0, 100),
        softbounds=(1, 30),
        step=0.5,
        label="Error floor (%)",
        doc="The least error, as a share of |Z|.",
    )
    tipper_floor = param.Number(
        0.03,
        bounds=(0, 1),
        softbounds=(0.005, 0.2),
        step=0.005,
        label="Tipper error floor",
        doc="The least error of the tipper. It is absolute, not a percentage.",
    )
    periods_a_decade = param.Number(
        3.0,
        bounds=(0.5, 20),
        softbounds=(1, 8),
        step=0.5,
        label="Periods per decade",
        doc="The time grows in step with this.",
    )
    shortest = period_setting(ANY_PERIOD[0], "Shortest period (s)", "Shorter ones are left out.")
    longest = period_setting(
        ANY_PERIOD[1], "Longest period (s)", "Leave out those that are 3-D, or in the near field."
    )
    mask_wild_phases = param.Boolean(
        False,
        label="Mask the wild phases",
        doc="Data whose phase is over two errors outside 0 to 90°. Near a coast they may be right.",
    )
    shifts = param.Boolean(False, label="Solve for static shifts")
    ground = choice(
        {"elevations": "The sites' elevations", "table": "A table of topography", "flat": "Flat"},
        label="Ground",
        doc="Hills and valleys distort TM. On flat ground, that turns into false structure.",
    )
    topography = param.Dict({}, doc="A table's `name`, and its `points`: the fields of Location.")
    sea = choice(
        {"auto": "If lower than any land", "yes": "Yes: the seafloor", "no": "No: dry land"},
        label="Sea below 0 m",
        doc="Elevations alone cannot tell a shallow seafloor from land below sea level.",
    )
    sea_resistivity = param.Number(
        0.3,
        bounds=(0.01, 1000),
        softbounds=(0.1, 10),
        label="Sea resistivity (Ω·m)",
        doc="It is held fixed.",
    )
    dipoles = choice(
        {"slope": "Along the slope", "level": "Level"},
        label="Electric dipoles",
        doc="Field dipoles lie on the ground. Most modelling codes give the level field.",
    )
    finer_rows = param.Integer(
        FINER_ROWS,
        bounds=(1, 4),
        softbounds=(1, 4),
        label="Cut thick rows into",
        doc="At the depths where the line can tell bodies apart. More rows take longer.",
    )
    horizontal_weight = param.Number(
        HORIZONTAL_WEIGHT,
        bounds=(0.01, 100),
        softbounds=(0.1, 100),
        label="Horizontal smoothing",
        doc="Its weight against vertical smoothing. More favours layers, and less upright bodies.",
    )

    def _check(self) -> None:
        if not self.components or len(set(self.components)) < len(self.components):
            raise InputError("keep at least one mode, and each only once")
        if self.shortest > self.longest:
            raise InputError("the shortest period must not be longer than the longest")
        self._points()

    def take_topography(self, name: str, content: bytes) -> None:
        points = [list(point) for point in parse_topography(content, name)]
        self.change(ground="table", topography={"name": plain(name), "points": points})

    def forget_topography(self) -> None:
        self.change(topography={}, ground="elevations" if self.ground == "table" else self.ground)

    def linked_state(self) -> dict[str, Any]:
        """A link must be short: it has no table's points, nor these settings while unset."""
        state = self.saved_state()
        if self.topography:
            state["topography"] = self.topography | {"points": []}
        of_the_ground = "topography", "sea", "sea_resistivity", "dipoles"
        for name in "auto_strike", *of_the_ground, *ALL_THE_DATA:
            if state[name] == self.param[name].default:
                del state[name]
        return state

    def topography_in_brief(self) -> int:
        return _checksum(json.dumps(self.topography))

    def has_usual_ground_and_smoothing(self) -> bool:
        return all(getattr(self, name) == self.param[name].default for name in FORMER_PROFILE)

    def _points(self) -> list[Location]:
        if not self.topography:
            return []
        try:
            name, points = self.topography["name"], self.topography["points"]
            if not isinstance(name, str) or len(points) > MAX_POINTS:
                raise ValueError(name)
            return [Location(*point).checked() for point in points]
        except (LookupError, TypeError, ValueError):
            raise InputError("the stored topography is damaged") from None

    def _table(self) -> list[Location]:
        if points := self._points():
            return points
        if self.topography:
            raise InputError(f"a link does not carry files: give {self.topography['name']} again")
        raise InputError("choose a table of topography, under Ground and sea")

    def chosen_names(self) -> list[str]:
        return [name for name in self.chosen if not self._is_of_another_method(name)]

    def suits(self, site: Site) -> bool:
        return isinstance(site, MTSite)

    def line(self) -> list[str]:
        """The sites to invert: the chosen ones, or else all that have a position."""
        return self.chosen_names() or self._located_names() or self.suitable_names()

    def choose(self, names: list[str]) -> None:
        if not names:
            raise InputError("keep at least one site")
        line = self.chosen or self.project.located()
        self.change(chosen=[*names, *filter(self._is_of_another_method, line)])

    def take_up(self, new: list[str]) -> None:
        self.change(source="files", chosen=list(dict.fromkeys([*new, *self.chosen])))

    def offer(self, new: list[str]) -> None:
        """The page turns to the project's sites once two have a position."""
        located = self._located_names()
        if len(located) > 1 and set(new) & set(located):
            self.change(source="files")

    def located(self, names: list[str]) -> None:
        self.offer(names)

    def let_go(self) -> None:
        self.change(chosen=list(filter(self.project.current().file_of, self.chosen)))
        if not self.suitable_names():
            self.change(source=self.param.source.default)

    def _located_names(self) -> list[str]:
        located = set(self.project.located())
        return [name for name in self.suitable_names() if name in located]

    def _is_of_another_method(self, name: str) -> bool:
        project = self.project.current()
        return bool(project.file_of(name)) and not self.suits(project.as_read(name))

    def line_sites(self) -> list[Site]:
        """With their edits."""
        if not (names := self.line()):
            raise InputError("drop in the EDI files of a line of sites")
        self.project.require(names)
        return self.project.current().sites(names)

    def datum_at(self, stations: Sequence[str], column: int, period: float) -> tuple[str, int]:
        """The name of one site of a profile, with the index of its nearest measured period."""
        names = self.line()
        named = [replace(site, station=n) for site, n in zip(self.line_sites(), names, strict=True)]
        line = profile_on_strike(named, components=self.modes(), **self.line_keywords())
        in_order = line.survey.stations
        if [self.project.current().as_read(name).station for name in in_order] != list(stations):
            raise InputError("the sites on show are no longer those of the line")
        name = in_order[column]
        site = check_site(self.project.current().as_read(name))
        apart = np.abs(np.log(site.period / period))
        has_value = np.isfinite(site.impedance).any(axis=(1, 2))
        return name, int(np.where(has_value, apart, np.inf).argmin())

    def asked(self) -> dict[str, Any]:
        """These settings, with the files and the edits of the line, as plain values."""
        project, sites = self.project.current(), {}
        names = self.line() if self.source == "files" else []
        for name in names:
            file = project.file_of(name) or ""
            sites[name] = [
                _checksum(self.project.files.get(file, "")),
                self.project.options.get(file, {}),
                self.project.edits.get(name, {}),
            ]
        settings = {name: value for name, value in self.own_state().items() if name != "chosen"}
        settings["topography"] = self.topography_in_brief()
        return {"profile": settings, "sites": sites}

    def _set_files(self, files: Any) -> None:
        super()._set_files(files)
        project = self.project.current()
        self.chosen = [name for name in project.names if project.file_of(name) in files]

    def observed(self) -> ProfileData:
        return profile_on_strike(self.line_sites(), components=self.modes(), **self.line_keywords())

    def line_keywords(self, with_table: bool = True) -> dict[str, Any]:
        unless_set = "auto" if self.auto_strike else None
        return {
            "strike": self.strike if self.own_strike else unless_set,
            "flat": self.ground == "flat",
            "topography": self._table() if self.ground == "table" and with_table else [],
            "sea": {"auto": None, "yes": True, "no": False}[self.sea],
            "sea_resistivity": self.sea_resistivity,
            "dipoles": self.dipoles,
            "floor": self.floor_percent / 100,
            "tipper_floor": self.tipper_floor,
            "periods_a_decade": self.periods_a_decade,
            "periods": self._band(),
            "mask_wild_phases": self.mask_wild_phases,
        }

    def _band(self) -> tuple[float, float]:
        """An end that is as far out as it goes sets no limit."""
        least, most = ANY_PERIOD
        shortest = self.shortest if self.shortest > least else 0.0
        return shortest, self.longest if self.longest < most else np.inf

    def modes(self) -> tuple[str, ...]:
        return tuple(name for name in self.param.components.objects if name in self.components)

    def keywords(self) -> dict[str, Any]:
        keywords = {"start": self.start, "shifts": self.shifts, "section": None}
        if self.source == "figure8":
            return keywords | {"section": datasets.figure_8()}
        return keywords | self.smoothing()

    def smoothing(self) -> dict[str, Any]:
        return {"finer_rows": self.finer_rows, "horizontal_weight": self.horizontal_weight}


def _checksum(encoded: str) -> int:
    return zlib.crc32(encoded.encode())


def figure_8_data(modes: tuple[str, ...], noise: float, seed: int) -> Data:
    return emcore.add_noise(
        datasets.coast_survey(modes), _figure_8_response(modes), noise, seed=seed
    )


@lru_cache(maxsize=7)
def _figure_8_response(modes: tuple[str, ...]) -> Array:
    return datasets.coast_survey(modes).predict(datasets.figure_8())
