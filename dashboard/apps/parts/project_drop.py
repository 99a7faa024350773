"""The place to drop files, which is the same on every page: they all go to the one project."""

from html import escape
from typing import Any

import panel as pn

from dashboard.apps.parts.column_chooser import ColumnChooser
from dashboard.models.project import MAX_PROJECT_BYTES, Arrival, ProjectFiles
from dashboard.models.project_part import ProjectPart
from dashboard.ui import text
from dashboard.ui.boxes import Box, group
from dashboard.ui.controls import WIDE, Problem, button, folded
from dashboard.ui.file_drop import FileDrop
from emcore import InputError
from emcore.wording import counted, listed

_MOST_NAMED = 5


class ProjectDrop(pn.viewable.Viewer):
    def __init__(self, part: ProjectPart) -> None:
        super().__init__()
        self._project, self._problem = part.project, Problem()
        self._part = part
        self._news = text.pane(kind="small", visible=False)
        self._chooser = ColumnChooser(part, self._problem)
        self._project.param.watch(self._follow, ["files", "options"])
        self._follow()

    def __panel__(self) -> Box:
        drop = FileDrop(
            self._add,
            self._problem.show,
            prompt="Drop field files, or click to choose",
            multiple=True,
            max_bytes=MAX_PROJECT_BYTES,
            css_classes=["data-drop"],
            sizing_mode="stretch_width",
            margin=(2, 0, 6, 0),
        )
        paste = folded("Paste a table", self._paste_box)
        parts = drop, self._news, self._chooser, self._problem.pane, paste
        # The rule keeps the fold from reading as the heading of the controls that follow.
        return group(*parts, border_bottom="1px solid #d9dee3", margin_bottom="4px")

    def _paste_box(self) -> list[Any]:
        cells = pn.widgets.TextAreaInput(
            placeholder="Cells from a spreadsheet", rows=4, max_length=10**6, **WIDE
        )

        def read() -> None:
            self._add({"Pasted table": (cells.value_input or cells.value).encode()})

        return [cells, button("Read these cells", read)]

    def _add(self, contents: dict[str, bytes]) -> None:
        news, refusals = add_files(self._part, contents)
        self._problem.show(refusals)
        self._tell(news)

    def _follow(self, *_: Any) -> None:
        """A stored file that this release cannot read is kept, and must not go unnoticed."""
        unread = self._project.unread()
        refusals = [str(why) for why in unread.values() if not getattr(why, "preview", ())]
        self._problem.show("; ".join(refusals))
        self._tell([])
        self._chooser.refresh()

    def _tell(self, sentences: list[str]) -> None:
        self._news.param.update(object=escape(" ".join(sentences)), visible=bool(sentences))


def add_files(part: ProjectPart, contents: dict[str, bytes]) -> tuple[list[str], str]:
    """Gives sentences on what came of them, and the words for any that were refused."""
    project = part.project
    try:
        with project.batch:
            arrival = project.add(contents)
            if arrival.sites:  # if they do not suit this page, it then says why
                part.change(source="files")
    except InputError as error:
        return [], str(error)
    # The files that are kept wait for an answer, and the chooser asks for it.
    refusals = {name: why for name, why in arrival.refusals.items() if name not in project.files}
    return _news(arrival), _by_cause(refusals)


def forget_button(project: ProjectFiles) -> pn.widgets.Button:
    return button("Forget my files", lambda: project.remove(project.files))


def _by_cause(refusals: dict[str, str]) -> str:
    """A folder may hold many files that are no data, so each cause is given once."""
    files: dict[str, list[str]] = {}
    for name, why in refusals.items():
        files.setdefault(why.removeprefix(f"{name}: "), []).append(name)
    causes = list(files)
    said = [f"{listed(files[cause])}: {cause}" for cause in causes[:_MOST_NAMED]]
    if others := [name for cause in causes[_MOST_NAMED:] for name in files[cause]]:
        said.append(f"Nor could these be read: {listed(others)}")
    return "; ".join(said)


def _news(arrival: Arrival) -> list[str]:
    news = [
        f"There is another {old} already, so this one is kept as {new}."
        for old, new in arrival.renamed.items()
    ]
    if len(arrival.sites) > 1:
        news.insert(0, f"Added {counted(len(arrival.sites), 'site')}, for every page.")
    for name, placing in arrival.placings.items():
        news += [f"{name}:", *placing.sentences()]
    if arrival.logs:
        news.append(f"{arrival.logs} holds borehole logs, which are drawn on the Section page.")
    return news
