"""The Lessons page: the lessons to choose from, and the glossary."""

from collections.abc import Callable
from functools import partial
from html import escape

import panel as pn

from dashboard.apps.lessons.tutor import Tutor
from dashboard.guide import markup
from dashboard.guide.glossary import GLOSSARY
from dashboard.ui import text
from dashboard.ui.boxes import Box, group, row
from dashboard.ui.controls import button
from emcore.wording import counted

_INTRODUCTION = (
    "Each takes about ten minutes. A lesson sets the controls for you, and leaves your own files "
    "and masks alone."
)


class LessonsPage(pn.viewable.Viewer):
    """It computes nothing, and so is no `Page`."""

    def __init__(self, tutor: Tutor) -> None:
        super().__init__()
        self.go_to: Callable[[str], None] = lambda _: None
        lessons = [_entry(tutor, name) for name in tutor.shelf]
        heading = text.pane(text.heading("Lessons", _INTRODUCTION), "heading")
        self._layout = row(
            group(heading, *lessons, flex="2 1 320px", gap="10px"),
            group(text.pane(_glossary_html(), "glossary"), flex="3 1 320px"),
            flex_wrap="wrap",
            gap="16px 40px",
            align_items="start",
        )

    def __panel__(self) -> Box:
        return self._layout

    def set_shown(self, shown: bool) -> None:
        """There is no work to put off."""


def _entry(tutor: Tutor, name: str) -> Box:
    lesson = tutor.shelf[name]
    length = counted(len(lesson.steps), "step").replace(" ", "&nbsp;")
    words = f"{markup.inline(lesson.summary)} <small>{length}</small>"
    return group(
        button(lesson.title, partial(tutor.start, name), color="primary", sizing_mode=None),
        text.pane(words, "lesson"),
        padding="8px 12px",
        border_radius="6px",
        background="#f5f7fa",
    )


def _glossary_html() -> str:
    entries = (
        f"<div><dt>{escape(term)}</dt><dd>{escape(meaning)}</dd></div>"
        for term, meaning in GLOSSARY.items()
    )
    return f"<h2>Glossary</h2><dl>{''.join(entries)}</dl>"
