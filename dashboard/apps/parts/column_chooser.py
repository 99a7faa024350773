"""The way to a project's tables: it opens one that has a question, and any other on request."""

from functools import partial
from itertools import islice

import panel as pn

from dashboard.apps.parts.table_view import TableView
from dashboard.models.project_part import ProjectPart
from dashboard.models.table_draft import TableDraft
from dashboard.ui.boxes import Box, group
from dashboard.ui.controls import Problem, button
from dashboard.ui.dialog import Dialog
from emcore.io.opening import is_table

_MOST_BUTTONS = 4
_LONGEST_NAME = 18  # more would not fit on the button


class ColumnChooser(pn.viewable.Viewer):
    def __init__(self, part: ProjectPart, problem: Problem) -> None:
        super().__init__()
        self._part, self._project, self._problem = part, part.project, problem
        self._buttons, self._window = group(), group()
        self._draft: TableDraft | None = None
        self._asked: set[str] = set()
        self._listed: dict[str, str] = {}
        self._tables: dict[int, bool] = {}
        choices = [name for name in ("source", "chosen") if name in part.param]
        part.param.watch(lambda *_: self._list_files(), choices)

    def __panel__(self) -> Box:
        return group(self._buttons, self._window)

    def refresh(self) -> None:
        """Ask about the first table that is waiting, unless the visitor has put it aside."""
        if self._draft and self._draft.is_outdated:
            self._close()
        waiting = list(self._part.waiting)
        self._asked.intersection_update(waiting)
        self._list_files()
        if self._draft is None and (new := [name for name in waiting if name not in self._asked]):
            self._open(new[0])

    def _list_files(self) -> None:
        labels = {name: f"Answer about {_short(name)}…" for name in self._project.unread()}
        if self._part.source == "files":
            labels |= {
                n: f"Check the table {_short(n)}…" for n in sorted(self._part.files_in_use())
            }
        names = (name for name in labels if self._is_table(name))
        listed = {name: labels[name] for name in islice(names, _MOST_BUTTONS)}
        if listed != self._listed:
            self._listed = listed
            self._buttons.objects = [button(listed[n], partial(self._open, n)) for n in listed]

    def _is_table(self, name: str) -> bool:
        """Finding out takes a pass through the file, and a project may hold a thousand."""
        key = hash(self._project.files[name])
        if key not in self._tables:
            self._tables[key] = is_table(self._project.content(name))
        return self._tables[key]

    def _open(self, name: str) -> None:
        self._asked.add(name)
        self._problem.attempt(self._show, name)

    def _show(self, name: str) -> None:
        self._draft = draft = TableDraft(self._project, name)
        close = partial(self._close_own, draft)

        def build() -> Box:
            return TableView(draft, close, on_remove=lambda: self._project.remove([name])).layout()

        self._window.objects = [Dialog(f"The table {name}", build, close)]

    def _close_own(self, draft: TableDraft) -> None:
        """By now the next table's dialog may have taken this one's place."""
        if self._draft is draft:
            self._close()

    def _close(self) -> None:
        self._draft, self._window.objects = None, []


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[:8]}…{name[-9:]}"
