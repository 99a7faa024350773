"""The import settings and the error floor of sites, as parameters for widgets."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar

import param

from dashboard.models.base import (
    AS_READ_CHOICE,
    Model,
    azimuth,
    choice,
    error_floor,
)
from dashboard.models.project import ProjectFiles
from dashboard.models.tem_settings import TEMSettings
from emcore.field.conventions import UNITS
from emcore.field.tem.settings import TEM_SETTINGS

_WORDS = ("units", "sign", "reverse", "variance")
_SWITCHES = {"axes": "own_axes", "sea_depth": "own_sea"}
_BY_SWITCH = {switch: name for name, switch in _SWITCHES.items()}
IMPORT_PARAMETERS = [*_WORDS, *_SWITCHES, *_SWITCHES.values()]
AS_READ = dict.fromkeys(_WORDS, "") | dict.fromkeys(_SWITCHES.values(), False)


class ImportSettings(Model):
    _words: ClassVar[tuple[str, ...]] = _WORDS
    _parameters: ClassVar[list[str]] = IMPORT_PARAMETERS

    units = choice(
        AS_READ_CHOICE | {name: unit.label for name, unit in UNITS.items()},
        label="Units of impedance",
    )
    sign = choice(
        AS_READ_CHOICE | {"+": "exp(+iωt), or phase lead", "-": "exp(−iωt), or phase lag"},
        label="Sign convention",
    )
    reverse = choice(
        AS_READ_CHOICE | {"none": "None", "ex": "Ex", "ey": "Ey", "both": "Both"},
        label="Fields to reverse",
    )
    variance = choice(
        AS_READ_CHOICE | {"part": "Each part", "complex": "The complex number"},
        label="VAR is the variance of",
    )
    own_axes = param.Boolean(False, label="Correct the file's axes")
    axes = azimuth(
        "Azimuth of its x axis (°)", "Degrees east of north, in place of what the file says."
    )
    own_sea = param.Boolean(False, label="Set the sea over a CSEM gather")
    sea_depth = param.Number(
        1000.0,
        bounds=(0, 12_000),
        softbounds=(0, 5000),
        step=10,
        label="Sea depth (m)",
        doc="Otherwise the receivers lie on the seafloor. Its resistivity is the Model page's.",
    )

    def import_settings(self) -> dict[str, Any]:
        """The keywords of `Site.assuming` that are in force."""
        words = {name: getattr(self, name) for name in self._words if getattr(self, name)}
        switched = [name for name, switch in _SWITCHES.items() if getattr(self, switch)]
        return words | {name: getattr(self, name) for name in switched}

    def write_to(self, project: ProjectFiles, sites: Iterable[str], changed: Iterable[str]) -> None:
        """Give the sites those import settings whose parameters have `changed`."""
        keys = {_BY_SWITCH.get(name, name) for name in changed if name in self._parameters}
        given = {key: value for key, value in self.import_settings().items() if key in keys}
        if not keys:
            return
        for site in sites:
            own = project.current().edits_of(site).import_settings
            kept = {key: value for key, value in own.items() if key not in keys}
            project.edit(site, import_settings=kept | given)


class SiteSettings(ImportSettings, TEMSettings):
    """Each setting shows the first chosen site that has it, and a change goes to all that do."""

    _words = (*_WORDS, *TEM_SETTINGS)
    _parameters: ClassVar[list[str]] = [*IMPORT_PARAMETERS, *TEM_SETTINGS]

    floor_percent = error_floor(
        0.0,
        label="This site's error floor (%)",
        doc="It goes with the site to every page and export; 0 is none. Where a page has a floor "
        "of its own, the larger holds.",
    )

    def attach(
        self, project: ProjectFiles, chosen: Callable[[], list[str]], on_edit: Callable[[], None]
    ) -> None:
        self._project, self._chosen, self._on_edit = project, chosen, on_edit
        self._is_busy = False
        self.param.watch(self._write, list(self.state()))

    def sites_with(self, setting: str) -> list[str]:
        """The chosen sites that have this import setting, or whose files have yet to come."""
        project = self._project.current()
        return [
            name
            for name in self._chosen()
            if not project.file_of(name) or setting in project.as_read(name).import_settings
        ]

    def controls(self) -> list[tuple[str, str | None]]:
        """Each import setting, with the tick box that brings it into play, if it has one."""
        return [(name, _SWITCHES.get(name)) for name in (*self._words, *_SWITCHES)]

    def _try(self, values: dict[str, Any]) -> None:
        """Only a site can tell whether what was typed suits it."""
        super()._try(values)
        if self._is_busy:
            return
        for name in values.keys() & TEM_SETTINGS:
            project = self._project.current()
            for site in filter(project.file_of, self.sites_with(name)):
                project.as_read(site).assuming(**{name: values[name] or None})

    def show(self) -> None:
        if self._is_busy:
            return
        project = self._project.current()
        edits = project.edits_of(next(iter(self._chosen()), ""))
        values: dict[str, Any] = dict.fromkeys(self._words, "")
        for name in (*self._words, *_SWITCHES):
            first = next(iter(self.sites_with(name)), "")
            value = project.edits_of(first).import_settings.get(name)
            if name in _SWITCHES:
                values[_SWITCHES[name]] = value is not None
            if value is not None:
                values[name] = _as_typed(value) if name in TEM_SETTINGS else value
        self._is_busy = True
        try:
            self.change(**values, floor_percent=round(100 * edits.floor, 9))
        finally:
            self._is_busy = False

    def _write(self, *events: Any) -> None:
        if self._is_busy:
            return
        changed = [event.name for event in events]
        self._is_busy = True
        try:
            with self._project.batch:
                self._on_edit()
                for name in changed:
                    sites = self.sites_with(_BY_SWITCH.get(name, name))
                    self.write_to(self._project, sites, [name])
                if "floor_percent" in changed:
                    for site in self._chosen():
                        self._project.edit(site, floor=self.floor_percent / 100)
        finally:
            self._is_busy = False


def _as_typed(value: Any) -> str:
    """A program may have given a number, or several."""
    return " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
