"""A table as it was understood, beside its curve: to answer a question, or to correct it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import panel as pn

from dashboard.apps.parts.table_cells import cell_table
from dashboard.models.table_draft import TableDraft
from dashboard.plots.table_curves import TableCurves
from dashboard.ui import text
from dashboard.ui.boxes import Box, group, plot_pane, row
from dashboard.ui.cell_grid import CellGrid
from dashboard.ui.controls import STYLE, WIDE, Binding, Problem, button, hidden_label
from emcore import UnclearColumnsError
from emcore.io.tables.answers import entries
from emcore.io.tables.grid import Grid, Row
from emcore.wording import counted

_ROWS_AT_A_TIME = 200
_MOST_NOTES = 12
_FITTED = {"sizing_mode": None, "margin": (2, 0)}


class _Part(NamedTuple):
    """As much of one table as is shown at a time."""

    grid: Grid
    rows: list[Row]


class TableView:
    def __init__(
        self, draft: TableDraft, on_close: Callable[[], object], on_remove: Callable[[], object]
    ) -> None:
        self.draft = draft
        self._on_close, self._on_remove = on_close, on_remove
        self._shown = 0
        self._problem, self._plot = Problem(), TableCurves()
        self._verdict = text.pane(kind="finding")
        self._answers = row(flex_wrap="wrap", gap="0 6px")
        self._key, self._notes = text.pane(kind="key"), text.pane(kind="notes")
        self._cells = CellGrid(
            self._name_column,
            partial(self._edit, draft.correct),
            sizing_mode="stretch_width",
            margin=0,
        )
        self._keep = button("Read it so", self._finish, color="primary", width=110, **_FITTED)
        menu = pn.widgets.Select(width=280, margin=0, **hidden_label("Part of the file"), **STYLE)
        self._menu = Binding(menu, lambda: self._shown, self._turn_to, self._problem)
        typed = pn.widgets.TextInput(
            label="The columns in words, as --columns takes them",
            placeholder="such as  Res: resistance, MN/2 = 0.5",
            **WIDE,
        )
        self._typed = Binding(typed, lambda: draft.columns or "", self._answer, self._problem)
        self._show()

    def layout(self) -> Box:
        sentence = "Choose what a column holds, or type over a value. The file itself is kept."
        heading = text.pane(
            text.heading(self.draft.file, sentence), "heading", styles={"flex": "1 1 280px"}
        )
        table = group(self._cells, self._typed.widget, name="column-chooser", flex="3 1 420px")
        notes = group(self._notes, max_height="130px", overflow="auto")
        curve = group(self._key, plot_pane(self._plot), notes, flex="2 1 300px", min_height="440px")
        buttons = row(
            self._keep,
            button("Cancel", self._on_close, width=80, **_FITTED),
            button("Take back all changes", self._take_back, width=160, **_FITTED),
            button("Remove this file", self._on_remove, width=120, **_FITTED),
            flex_wrap="wrap",
        )
        return group(
            row(heading, self._menu.widget, flex_wrap="wrap"),
            self._verdict,
            self._answers,
            self._problem.pane,
            row(table, curve, gap="14px", flex_wrap="wrap"),
            buttons,
            gap="6px",
        )

    def _parts(self) -> list[_Part]:
        return [
            _Part(grid, grid.rows[start : start + _ROWS_AT_A_TIME])
            for grid in self.draft.understood.grids
            for start in range(0, len(grid.rows) or 1, _ROWS_AT_A_TIME)
        ]

    def _turn_to(self, part: int) -> None:
        self._shown = part
        self._show(follows_problem=False)

    def _name_column(self, index: int, name: str) -> None:
        grid = self._parts()[self._shown].grid
        if index < len(grid.headings):
            self._edit(self.draft.name_column, grid, index, name)

    def _answer(self, columns: str) -> None:
        self.draft.change(columns or None, self.draft.cells)
        self._show()

    def _take_back(self) -> None:
        self._edit(self.draft.change, None, {})

    def _edit(self, change: Callable[..., None], *arguments: Any) -> None:
        self._problem.attempt(change, *arguments)
        self._show()

    def _finish(self) -> None:
        if self._problem.attempt(self.draft.keep):
            self._on_close()

    def _show(self, follows_problem: bool = True) -> None:
        file, parts = self.draft.understood, self._parts()
        self._shown = min(self._shown, len(parts) - 1)
        if follows_problem and file.problem:
            at_fault = file.grids[file.at_fault]
            if parts[self._shown].grid is not at_fault:
                self._shown = next(i for i, part in enumerate(parts) if part.grid is at_fault)
        grid, rows = parts[self._shown]
        lines = {each.line for each in rows}
        curves = [curve for curve in grid.findings.curves if lines.intersection(curve.lines)]
        notes = list(dict.fromkeys(note for site in file.sites for note in site.assumptions()))
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"And {counted(len(notes) - _MOST_NOTES, 'more note')}."]
        with pn.io.hold():
            labels = {_label(part, i): i for i, part in enumerate(parts)}
            self._menu.refresh(options=labels, visible=len(parts) > 1)
            self._typed.refresh()
            self._cells.table = cell_table(grid, rows, self.draft.cells, not file.problem)
            pens = self._plot.update(curves, grid.findings.doubts)
            remarks = ["◯ In doubt"] if pens and grid.findings.doubts else []
            if len(curves) > len(pens):
                remarks.append(f"and {len(curves) - len(pens)} not drawn")
            self._key.object = text.key(pens, remarks)
            self._notes.object = text.bullets(notes)
            self._verdict.object = text.message(*self._verdict_and_tone())
            self._answers.objects = self._answer_buttons()
            self._keep.disabled = bool(file.problem)

    def _verdict_and_tone(self) -> tuple[str, str]:
        file = self.draft.understood
        if isinstance(file.problem, UnclearColumnsError):
            grid = file.grids[file.at_fault]
            if not any(map(grid.column_under, grid.headings)):
                return f"{self.draft.file}: what does each column hold?", "caution"
            return f"{self.draft.file}: {file.problem.question}", "caution"
        if file.problem:
            return str(file.problem), "error"
        read = f"Read as {counted(len(file.sites), 'sounding')}"
        if count := sum(len(grid.findings.doubts) for grid in file.grids):
            return f"{read}, with {counted(count, 'row')} in doubt. No value is changed", "caution"
        return read, "good"

    def _answer_buttons(self) -> list[Any]:
        earlier = len(entries(self.draft.columns))
        buttons = [
            button(
                ", ".join(entries(answer)[earlier:])[:100],
                partial(self._problem.attempt, self._answer, answer),
                **_FITTED,
            )
            for answer in getattr(self.draft.understood.problem, "answers", ())
        ]
        prompt = text.pane(
            "Answer with one of these, or with the menus:", "label", sizing_mode=None
        )
        return [prompt, *buttons] if buttons else []


def _label(part: _Part, index: int) -> str:
    grid, rows = part
    start = grid.place(rows[0].line) if rows else "no rows"
    doubts = sum(each.line in grid.findings.doubts for each in rows)
    return f"{index + 1}: from {start}" + (f" ({doubts} in doubt)" if doubts else "")
