"""Takes a scenario through a lesson, and leaves the visitor's own work as it was."""

from collections.abc import Callable
from contextlib import suppress

from dashboard.guide.lesson import Lesson, Step
from dashboard.guide.shelf import Shelf
from dashboard.models import Scenario
from dashboard.models.history import Snapshot, differences
from emcore import InputError

_OWN_PARTS = ("project", "section")


class Tutor:
    """`set_aside` turns to a new scenario, and keeps the present one in the visitor's browser."""

    def __init__(
        self, scenario: Scenario, shelf: Shelf, set_aside: Callable[[Snapshot], None]
    ) -> None:
        self.shelf = shelf
        self.go_to: Callable[[str], None] = lambda _: None
        self._scenario, self._set_aside = scenario, set_aside

    @property
    def lesson(self) -> Lesson | None:
        return self.shelf.get(self._scenario.guide.lesson)

    @property
    def number(self) -> int:
        """Of the present step. A teacher may have shortened the lesson since it was stored."""
        return min(self._scenario.guide.step, len(self.lesson.steps)) if self.lesson else 0

    @property
    def step(self) -> Step | None:
        return self.lesson.steps[self.number - 1] if self.lesson else None

    def start(self, name: str) -> None:
        present = self._scenario.snapshot()
        before = self._scenario.guide.before if self.lesson else _own_settings(present)
        if self.lesson is None and differences(present, Scenario().snapshot()):
            self._set_aside(self._at(name, 1, before))
        self._show(name, 1, before)

    def move(self, steps: int) -> None:
        """0 sets the present step up again."""
        if self.lesson and 1 <= self.number + steps <= len(self.lesson.steps):
            guide = self._scenario.guide
            self._show(guide.lesson, self.number + steps, guide.before)

    def leave(self) -> None:
        """Bring back any settings from before the lesson."""
        if (before := self._scenario.guide.before) is not None:
            with suppress(InputError):  # they come from a stored scenario, which may be damaged
                earlier = Scenario()
                earlier.change(**before)
                self._scenario.restore(self._with_own_work(earlier.snapshot()))
        self._scenario.guide.change(lesson="", step=1, before=None)

    def _show(self, name: str, number: int, before: Snapshot | None) -> None:
        self._scenario.restore(self._at(name, number, before))
        self.go_to(self.shelf[name].steps[number - 1].page)

    def _at(self, name: str, number: int, before: Snapshot | None) -> Snapshot:
        scenario = self.shelf[name].scenario_at(number)
        scenario.guide.change(lesson=name, step=number, before=before)
        snapshot = self._with_own_work(scenario.snapshot())
        for part in "data", "profile", "distortion":
            snapshot[part]["chosen"] = getattr(self._scenario, part).chosen
        return snapshot

    def _with_own_work(self, snapshot: Snapshot) -> Snapshot:
        present = self._scenario.snapshot()
        own = {part: present[part] for part in _OWN_PARTS}
        return snapshot | own | {"data": snapshot["data"] | {"masks": present["data"]["masks"]}}


def _own_settings(present: Snapshot) -> Snapshot:
    """Those that a lesson would replace, and that are not the default."""
    settings: Snapshot = {}
    for part, name in sorted(differences(present, Scenario().snapshot())):
        if part not in _OWN_PARTS and (part, name) != ("data", "masks"):
            settings.setdefault(part, {})[name] = present[part][name]
    return settings
