"""Undo, redo and reset, for everything in a scenario."""

from dataclasses import dataclass
from typing import Any

import param

from dashboard.models.scenario import Scenario

Snapshot = dict[str, dict[str, Any]]
Setting = tuple[str, str]  # a part's name, and a parameter's

_MAX_STEPS = 100
_MAX_BYTES = 64 * 2**20  # of what only the history holds, such as files since forgotten
_BYTES_PER_VALUE = 32


@dataclass(frozen=True)
class _Step:
    snapshot: Snapshot  # what taking this step leads to
    size: int  # the bytes in it that the snapshot on the other side does not share


class History(param.Parameterized):
    """Follows a scenario. Each change is a step, but for the moves of one drag, which share one."""

    can_undo = param.Boolean(False)
    can_redo = param.Boolean(False)

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._scenario = scenario
        self._present = scenario.snapshot()
        self._past: list[_Step] = []
        self._future: list[_Step] = []
        self._open_step: set[Setting] = set()  # what the last step changed, while it may go on
        self._is_restoring = False
        scenario.param.watch(self._record, "changed")

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def reset(self) -> None:
        """Go back to the opening example, but keep the user's files and tables, and any section."""
        opening = Scenario().snapshot()
        project = self._scenario.project
        opening["project"] |= {"files": project.files, "options": project.options}
        opening["project"]["edits"] = {
            name: {"position": own["position"]}
            for name, own in project.edits.items()
            if "position" in own
        }
        opening["section"] = self._scenario.section.own_state()
        opening["profile"]["topography"] = self._scenario.profile.topography
        line = self._scenario.line_section
        opening["line_section"] |= {"logs": line.logs, "known": line.known}
        self.end_step()
        self._scenario.restore(opening)
        self.end_step()

    def end_step(self) -> None:
        """Whatever comes next is a new step, even a move of the same slider."""
        self._open_step = set()

    def clear(self) -> None:
        self._past.clear()
        self._future.clear()
        self.end_step()
        self._announce()

    def _record(self, _: Any) -> None:
        if self._is_restoring:
            return
        before = self._present
        self._present = self._scenario.snapshot()
        changed = differences(before, self._present)
        if not changed:
            return
        goes_on = changed <= self._open_step and all(
            _is_move(before[part][name], self._present[part][name]) for part, name in changed
        )
        if not goes_on:
            self._past.append(_Step(before, _unshared_bytes(before, self._present)))
            self._open_step = changed
            self._drop_oldest()
        elif not differences(self._past[-1].snapshot, self._present):  # dragged back to its start
            self._past.pop()
            self.end_step()
        self._future.clear()
        self._announce()

    def _drop_oldest(self) -> None:
        """The newest step stays, however large."""
        del self._past[:-_MAX_STEPS]
        while len(self._past) > 1 and sum(step.size for step in self._past) > _MAX_BYTES:
            del self._past[0]

    def _travel(self, ahead: list[_Step], behind: list[_Step]) -> None:
        if not ahead:
            return
        wanted = ahead.pop().snapshot
        behind.append(_Step(self._present, _unshared_bytes(self._present, wanted)))
        self._is_restoring = True
        try:
            self._scenario.restore(wanted)
        finally:
            self._is_restoring = False
        self._present = self._scenario.snapshot()
        self.end_step()
        self._announce()

    def _announce(self) -> None:
        self.param.update(can_undo=bool(self._past), can_redo=bool(self._future))


def differences(first: Snapshot, second: Snapshot) -> set[Setting]:
    """Snapshots share what has not changed, so large values are seldom compared."""
    return {
        (part, name)
        for part, settings in first.items()
        for name, value in settings.items()
        if value is not second[part][name] and value != second[part][name]
    }


def _is_move(before: Any, after: Any) -> bool:
    """Whether a drag could do this: only numbers change, alone or in a list such as the layers'."""
    if isinstance(before, list) and isinstance(after, list):
        return len(before) == len(after) and all(map(_is_move, before, after))
    return _is_number(before) and _is_number(after)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _unshared_bytes(value: Any, other: Any) -> int:
    """Roughly the memory that `value` takes beyond what it shares with `other`."""
    if value is other:
        return 0
    if isinstance(value, dict):
        others = other if isinstance(other, dict) else {}
        return sum(_unshared_bytes(item, others.get(key)) for key, item in value.items())
    if isinstance(value, list):
        return sum(_unshared_bytes(item, None) for item in value)
    return len(value) if isinstance(value, str) else _BYTES_PER_VALUE
