"""Beside a hopeless fit or implausible values: the likely cause, and a button that mends it."""

from collections.abc import Callable, Generator
from functools import partial

import panel as pn

from dashboard.apps.page.work import Draw
from dashboard.apps.parts.remedy import Remedy
from dashboard.models import Scenario
from dashboard.ui.boxes import Box, group
from emcore import Advice, InversionResult
from emcore.diagnosis import diagnose_steps
from emcore.steps import retold

Examination = Callable[[InversionResult], Generator[str, None, Draw]]
_MOST = 3  # more would push the plots off the screen; they follow as these are mended


class AdviceBox(pn.viewable.Viewer):
    """For the chosen soundings. It takes no room while there is nothing to say."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._scenario = scenario
        self._rows = [_Row(self._apply) for _ in range(_MOST)]
        self.has_remedy = False  # a button on show may mend the fit

    def __panel__(self) -> Box:
        return group(*self._rows)

    def examination(self) -> Examination:
        """Read the scenario now. What is returned goes on with a page's work, given its result."""
        data = self._scenario.data
        names = data.present_names()
        sites, choices = data.chosen_sites(), data.choices()

        def examine(result: InversionResult) -> Generator[str, None, Draw]:
            steps = diagnose_steps(result, sites, choices)
            advice = yield from retold(steps, lambda station: f"looking for faults in {station}")
            return partial(self._show, advice, names)

        return examine

    def clear(self) -> None:
        self._show([], [])

    def _show(self, advice: list[Advice], names: list[str]) -> None:
        self.has_remedy = any(each.settings for each in advice)
        for shown, each in zip(self._rows, advice, strict=False):
            shown.update(each, names[each.index], is_alone=len(names) == 1)
        for spare in self._rows[len(advice) :]:
            spare.hide()

    def _apply(self, advice: Advice, name: str) -> None:
        """An import setting goes to the one site. The component is the page's own choice."""
        if "component" in advice.settings:
            self._scenario.data.change(**advice.settings)
        else:
            self._scenario.project.assume(name, **advice.settings)


class _Row(Remedy):
    def __init__(self, apply: Callable[[Advice, str], None]) -> None:
        super().__init__()
        self._apply = apply
        self._mend: Callable[[], None] = lambda: None
        self._button = self.add_button("", lambda: self._mend())

    def update(self, advice: Advice, name: str, is_alone: bool) -> None:
        self._mend = partial(self._apply, advice, name)
        self._button.param.update(label=advice.action, visible=bool(advice.settings))
        self.show(advice.sentence if is_alone else f"{name}: {advice.sentence}")
