"""A menu of what to vary, over its values: a box for numbers, or choices to tick."""

from typing import Any

import panel as pn
import param

from dashboard.models import Scenario, settings
from dashboard.models.sweep_words import choices, shown_numbers, stored_numbers
from dashboard.plots.style import short_name
from dashboard.ui.boxes import Box, group
from dashboard.ui.controls import WIDE, Binding, Problem, hidden_label, menu
from emcore import InputError


class Slot(pn.viewable.Viewer):
    offer_changed = param.Event(doc="Layers and files bring settings of their own.")

    def __init__(self, scenario: Scenario, slot: str) -> None:
        super().__init__()
        self._scenario = scenario
        self._plan = plan = scenario.sweep
        self._slot = slot
        self._values = f"{slot}_values"
        self._problem = Problem()
        box = pn.widgets.TextInput(
            placeholder="Values, with commas between",
            **hidden_label(f"{plan.param[slot].label}: its values"),
            **WIDE,
        )
        ticks = pn.widgets.CheckBoxGroup(inline=True, css_classes=["wrapping"], **WIDE)
        self._box = Binding(box, self._numbers, self._set_numbers, self._problem)
        self._ticks = Binding(ticks, self._ticked, self._set_ticked, self._problem)
        plan.param.watch(self._refresh, [slot, self._values])
        for part, name in (scenario.stack, "resistivity"), (scenario.project, "files"):
            part.param.watch(lambda _: self.param.trigger("offer_changed"), name)
        self._refresh()

    def __panel__(self) -> Box:
        return group(
            menu(self._plan, self._slot, self._settings, self.param.offer_changed, self._choose),
            group(self._box.widget, self._ticks.widget, name=f"control-{self._values}"),
            self._problem.pane,
        )

    @property
    def _setting(self) -> str:
        return getattr(self._plan, self._slot)

    def _settings(self) -> dict[str, str]:
        labels = settings.labels(self._scenario)
        return {"Nothing": ""} | {label: name for name, label in labels.items()}

    def _choose(self, name: str) -> None:
        suggested = settings.suggested_values(self._scenario, name) if name else ""
        self._plan.change(**{self._slot: name, self._values: suggested})

    def _choices(self) -> dict[str, str]:
        labels = choices(self._scenario, self._setting)
        if self._setting == "form":  # as the map's axis names them
            return {word: short_name(word) for word in labels}
        return labels

    def _numbers(self) -> str:
        return shown_numbers(self._setting, getattr(self._plan, self._values))

    def _set_numbers(self, typed: str) -> None:
        self._plan.change(**{self._values: stored_numbers(self._setting, typed)})

    def _ticked(self) -> list[str]:
        stored = [word.strip().lower() for word in getattr(self._plan, self._values).split(",")]
        return [word for word in self._choices() if word in stored]

    def _set_ticked(self, words: list[str]) -> None:
        if not words:
            raise InputError("keep at least one")
        self._plan.change(**{self._values: ", ".join(words)})

    def _refresh(self, *_: Any) -> None:
        options = {label: word for word, label in self._choices().items()}
        self._ticks.refresh(options=options, visible=bool(options))
        self._box.refresh(visible=bool(self._setting) and not options)
