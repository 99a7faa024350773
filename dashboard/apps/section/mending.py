"""A button that leaves out, along the whole line, the data that a warning is about."""

import panel as pn

from dashboard.models import Scenario
from dashboard.ui.controls import button
from emcore.field.remedies import Remedy


class MendButton(pn.viewable.Viewer):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._project = scenario.project
        self._remedy: Remedy | None = None
        self._names: list[str] = []
        self._button = button("", self._mend, visible=False)

    def __panel__(self) -> pn.widgets.Button:
        return self._button

    def update(self, warned: list[str]) -> None:
        """`warned` are the sites whose data have a warning, by their names in the project."""
        project = self._project.current()
        held = filter(project.file_of, warned)
        offered = {name: remedy for name in held if (remedy := project.site(name)._precaution())}
        self._remedy = next(iter(offered.values()), None)
        self._names = [name for name, remedy in offered.items() if remedy == self._remedy]
        self._button.visible = self._remedy is not None
        if self._remedy:
            self._button.label = self._remedy.action

    def _mend(self) -> None:
        if self._remedy:
            self._project.assume(*self._names, **self._remedy.settings)
