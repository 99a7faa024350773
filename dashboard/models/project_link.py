"""Keeps the data choice's masks and import settings in step with the project's edits."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dashboard.models.masks import masked_indices, masks_at
from dashboard.models.project import ProjectFiles
from dashboard.models.site_settings import AS_READ, IMPORT_PARAMETERS, ImportSettings, SiteSettings


class ProjectLink:
    """`choice` is the `DataChoice`, whose `masks` are indices and whose `chosen` are sites."""

    def __init__(self, choice: ImportSettings, project: ProjectFiles) -> None:
        self._choice, self._project = choice, project
        self._is_quiet = False
        self.sites: set[str] = set()  # those whose masks the choice shows
        self.site_settings = SiteSettings()
        self.site_settings.attach(project, lambda: choice.chosen, self.forget_import_settings)
        project.param.watch(self._follow_project, list(project.state()))
        choice.param.watch(self._edit_project, ["chosen", "masks", *IMPORT_PARAMETERS])

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For taking a stored state, in which the choice and the project agree already."""
        with self._quiet():
            yield
        self.sites = set(self._project.current().names)
        self._follow_project()

    def forget_import_settings(self) -> None:
        """The sites keep the choice's settings, but no further site gets them."""
        with self._quiet():
            self._choice.param.update(**AS_READ)

    @contextmanager
    def _quiet(self) -> Iterator[None]:
        """What this link changes on one side must not echo back from the other."""
        was_quiet, self._is_quiet = self._is_quiet, True
        try:
            yield
        finally:
            self._is_quiet = was_quiet

    def _edit_project(self, *events: Any) -> None:
        if self._is_quiet:
            return
        choice, changed = self._choice, {event.name for event in events}
        if "chosen" in changed:
            changed |= choice.import_settings().keys()
        with self._project.batch:
            with self._quiet():
                choice.write_to(self._project, [*choice.chosen, *self._followers(events)], changed)
                if "masks" in changed:
                    before = next(event.old for event in events if event.name == "masks")
                    self._store_masks(self.sites & {*before, *choice.masks, *self._project.edits})
            self._follow_project()

    def _followers(self, events: tuple[Any, ...]) -> list[str]:
        """The sites that have the settings which these events change, though no longer chosen."""
        before = {name: getattr(self._choice, name) for name in IMPORT_PARAMETERS}
        before |= {event.name: event.old for event in events if event.name in before}
        settings = ImportSettings(**before).import_settings()
        if not settings or settings == self._choice.import_settings():
            return []
        project = self._project.current()
        return [
            name
            for name in project.names
            if settings.items() <= project.edits_of(name).import_settings.items()
        ]

    def _store_masks(self, sites: set[str]) -> None:
        masks = self._choice.masks
        for name in sorted(sites):
            self._project.edit(name, **masks_at(self._project.current(), name, masks.get(name, [])))

    def _follow_project(self, *_: Any) -> None:
        if self._is_quiet:
            return
        choice, sites = self._choice, set(self._project.current().names)
        with self._project.batch, self._quiet():
            # A link of version 1 has its masks by index, and they wait there for their files.
            self._store_masks((sites - self.sites) & choice.masks.keys())
            project = self._project.current()
            shown: dict[str, list[int]] = {name: [] for name in self.sites - sites}
            shown |= {name: masked_indices(project, name) for name in project.names}
            self.sites = sites
            choice.masks = {name: mask for name, mask in (choice.masks | shown).items() if mask}
        self.site_settings.show()
