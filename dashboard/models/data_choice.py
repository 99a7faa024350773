"""Which soundings are inverted: an example, the synthetic data, or sites of the project."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import param

from dashboard.models.base import (
    azimuth,
    choice,
    error_floor,
)
from dashboard.models.project import ProjectFiles
from dashboard.models.project_link import ProjectLink
from dashboard.models.project_part import ProjectPart
from dashboard.models.site_settings import ImportSettings
from emcore import Data, InputError, Project, datasets
from emcore.field.site import Site
from emcore.io.limits import MAX_GATHER

_MAX_JOINT = 10
_EXAMPLES = {
    "schlumberger": ["schlumberger"],
    "coprod": ["coprod"],
    "joint": ["joint-schlumberger", "joint-mt"],
    "joint-schlumberger": ["joint-schlumberger"],
    "joint-mt": ["joint-mt"],
}


class DataChoice(ProjectPart, ImportSettings):
    """The edits of sites live in the project, and the pages set them through `site_settings`.

    This part's own import settings are for programs and sweeps: they go to every site that is
    chosen while they are set. `masks` shows the project's masks as indices, and changes them.
    """

    source = choice(
        {
            "schlumberger": "Central Australia, Schlumberger",
            "coprod": "COPROD, MT",
            "joint": "South Australia, DC and MT jointly",
            "joint-schlumberger": "South Australia, DC alone",
            "joint-mt": "South Australia, MT alone",
            "synthetic": "Synthetic, from the Model page",
            "files": "My files",
        },
        label="Data",
    )
    chosen = param.List([], item_type=str, label="Soundings", doc="Several are inverted jointly.")
    component = choice(
        {
            "auto": "Determinant, or the only mode",
            "xy": "xy",
            "yx": "yx",
            "determinant": "Determinant",
            "average": "Average of xy and −yx",
        },
        label="Impedance",
    )
    rotate = param.Boolean(False, label="Rotate the axes")
    rotation = azimuth(
        "Azimuth of x (°)",
        "Degrees east of north. The determinant and the average do not depend on it.",
    )
    own_floor = param.Boolean(False, label="Set the error floor myself")
    floor_percent = error_floor(
        5.0,
        "The least error, as a share of |Z|, a DC ρa or dB/dt. Unless you set it, instrument "
        "files get 5 % (3 % for TEM), data without errors 5 %, and a table keeps its own errors.",
    )
    masks = param.Dict({}, doc="Sounding name to the indices of its masked data.")

    def _check(self) -> None:
        if len(self.chosen) > _MAX_JOINT:
            raise InputError(f"at most {_MAX_JOINT} soundings can be inverted jointly")
        for indices in self.masks.values():
            if not isinstance(indices, list) or not all(
                type(i) is int and 0 <= i < MAX_GATHER for i in indices
            ):
                raise InputError("masks must be lists of indices")

    def attach(self, project: ProjectFiles) -> None:
        super().attach(project)
        self.link = ProjectLink(self, project)
        self.site_settings = self.link.site_settings

    def chosen_names(self) -> list[str]:
        return self.chosen

    def choose(self, names: list[str]) -> None:
        """Invert these sites, each with its own import settings."""
        with self.project.batch:
            self._try({"chosen": names})
            self.link.forget_import_settings()
            self.change(source="files", chosen=names)

    def take_up(self, new: list[str]) -> None:
        """The first sounding of each method is chosen, unless a link was waiting for these."""
        if set(new) & set(self.chosen) and self.source == "files":
            return
        project = self.project.current()
        first: dict[str, str] = {}
        for name in new:
            method = project.as_read(name).method
            if method not in first and _has_sounding(project, name):
                first[method] = name
        names = list(first.values())
        alone = [name for name in names if not project.as_read(name).joins_others]
        self.choose(alone[:1] or names or new[:1])

    def let_go(self) -> None:
        project = self.project.current()
        if self.source == "files" and not project.names:
            self._go_to_example()
        elif not all(map(project.file_of, self.chosen)):
            left = [name for name in self.chosen if project.file_of(name)] or project.names[:1]
            self.link.forget_import_settings()
            self.change(chosen=left)

    def has_tensor(self) -> bool:
        """Whether a choice of component means anything for the chosen soundings."""
        project = self.project.current()
        return any(project.as_read(name).has_components for name in self.present_names())

    def toggle_mask(self, name: str, index: int) -> None:
        mask = sorted(set(self.masks.get(name, [])) ^ {index})
        self.change(masks={n: m for n, m in (self.masks | {name: mask}).items() if m})

    def has_own_masks(self, names: Iterable[str]) -> bool:
        """Whether `clear_masks` would change anything."""
        project = self.project.current()
        return any(
            project.edits_of(name).masked or project.edits_of(name).kept
            if project.file_of(name)
            else name in self.masks
            for name in names
        )

    def clear_masks(self, names: list[str]) -> None:
        """What a site sets aside unasked is then set aside again."""
        with self.project.batch:
            self.change(masks={n: mask for n, mask in self.masks.items() if n not in names})
            for name in self.project.edits.keys() & names:
                self.project.edit(name, masked=(), kept=())

    def observed(self) -> list[Data]:
        """The example or the chosen soundings, ready to invert."""
        if self.source != "files":
            return self.prepared([datasets.load(name) for name in _EXAMPLES[self.source]])
        self.project.require(self.chosen)
        if self.chosen:
            return [self._sounding(name) for name in self.chosen]
        if self.project.current().names:
            raise InputError("tick a sounding")
        raise InputError("drop in a file of MT, VES, TEM or CSEM data")

    def choices(self) -> dict[str, Any]:
        """The keywords for `Site.sounding`."""
        return {
            "component": None if self.component == "auto" else self.component,
            "rotation": self.rotation if self.rotate else None,
            "floor": self._floor(),
        }

    def prepared(self, raw: list[Data]) -> list[Data]:
        """Examples or synthetic data, with the floor and the masks."""
        return [self._masked(data.with_floor(self._floor())) for data in raw]

    def chosen_sites(self) -> list[Site]:
        """Of the project, with their edits."""
        return self.project.current().sites(self.present_names())

    def saved_state(self) -> dict[str, Any]:
        """The project stores its own masks, by name."""
        others = {name: mask for name, mask in self.masks.items() if name not in self.link.sites}
        return self.own_state() | {"masks": others}

    def present_names(self) -> list[str]:
        """The chosen sites whose files are here; none while the data are not the project's."""
        project = self.project.current()
        return [name for name in self.chosen if self.source == "files" and project.file_of(name)]

    def _floor(self) -> float | None:
        return self.floor_percent / 100 if self.own_floor else None

    def _sounding(self, name: str) -> Data:
        return project_sounding(
            replace(self.project.current().site(name), station=name), self.choices()
        )

    def _masked(self, data: Data) -> Data:
        index = np.arange(data.values.size).reshape(data.values.shape)
        return data.with_mask(np.isin(index, self.masks.get(data.name, [])))

    def _claimed_files(self) -> set[str]:
        return set(self.project.files)


def project_sounding(site: Site, choices: dict[str, Any]) -> Data:
    """A project mixes methods, so a component is asked only of the sites that have some."""
    return (
        site.sounding(**choices) if site.has_components else site.sounding(floor=choices["floor"])
    )


def _has_sounding(project: Project, name: str) -> bool:
    try:
        project.sounding(name)
    except InputError:
        return False
    return True
