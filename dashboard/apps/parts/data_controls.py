"""Choosing the soundings: an example, the synthetic data, or sites of the project."""

from typing import Any

import panel as pn

from dashboard.apps.parts.project_drop import ProjectDrop, forget_button
from dashboard.apps.parts.site_list import SiteList
from dashboard.models.data_choice import DataChoice
from dashboard.ui.boxes import Box, group, row
from dashboard.ui.controls import button, control, folded, switched


class DataControls(pn.viewable.Viewer):
    def __init__(self, data: DataChoice, source_menu: Box | None = None) -> None:
        super().__init__()
        self._source_menu = source_menu
        self._data, project = data, data.project
        self._settings: dict[str, Box] = {}
        sites = SiteList(
            data,
            "Tick several to invert them jointly.",
            ticked=lambda: data.chosen,
            choose=data.choose,
        )
        self._tensor = group(
            control(data, "component"),
            switched(data, "rotate", "rotation"),
        )
        self._uncorrect = button("Take back the distortion correction", self._take_back_corrections)
        self._files = group(
            sites,
            self._tensor,
            self._uncorrect,
            folded("Import settings", self._import_settings),
            row(
                button("Remove ticked", lambda: project.remove(data.files_in_use())),
                forget_button(project),
            ),
        )
        data.param.watch(self._refresh, ["source", "chosen"])
        project.param.watch(self._refresh, list(project.state()))
        self._refresh()

    def __panel__(self) -> Box:
        source = self._source_menu or control(self._data, "source")
        return group(source, self._files, ProjectDrop(self._data))

    def _import_settings(self) -> list[Any]:
        settings = self._data.site_settings
        self._settings = {name: group(visible=False) for name, _ in settings.controls()}
        self._show_settings()
        return [*self._settings.values(), control(settings, "floor_percent")]

    def _show_settings(self) -> None:
        """Only those that the chosen sites have. Each is built when it is first needed."""
        settings = self._data.site_settings
        switches = dict(settings.controls())
        for name, box in self._settings.items():
            switch, is_wanted = switches[name], bool(settings.sites_with(name))
            if is_wanted and not box.objects:
                box.objects = [
                    switched(settings, switch, name) if switch else control(settings, name)
                ]
            box.visible = is_wanted

    def _corrected(self) -> list[str]:
        project = self._data.project.current()
        return [name for name in self._data.chosen if project.edits_of(name).correction]

    def _take_back_corrections(self) -> None:
        with self._data.project.batch:
            for name in self._corrected():
                self._data.project.edit(name, correction=None)

    def _refresh(self, *_: Any) -> None:
        data, names = self._data, self._data.project.current().names
        self._files.visible = data.source == "files" and bool(names)
        self._tensor.visible = data.has_tensor()
        self._uncorrect.visible = bool(self._corrected())
        self._show_settings()
