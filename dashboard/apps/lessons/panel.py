"""The present step of a lesson, above whichever page it is about."""

from html import escape
from typing import Any

import panel as pn

from dashboard.apps.lessons.tutor import Tutor
from dashboard.guide import markup
from dashboard.guide.lesson import Choice, Step
from dashboard.models import Scenario
from dashboard.ui import text
from dashboard.ui.boxes import Box, group, row
from dashboard.ui.controls import button

_BUTTON: dict[str, Any] = {"sizing_mode": None, "margin": 0}


class LessonPanel(pn.viewable.Viewer):
    def __init__(self, scenario: Scenario, tutor: Tutor) -> None:
        super().__init__()
        self._tutor = tutor
        self._title = text.pane(kind="lesson", styles={"flex": "1 1 240px"})
        self._words = text.pane(kind="lesson")
        self._back = button("Back", lambda: tutor.move(-1), **_BUTTON)
        self._next = button("Next", self._go_on, color="primary", **_BUTTON)
        again = button("Set this step up again", lambda: tutor.move(0), **_BUTTON)
        leave = button("Leave the lesson", tutor.leave, **_BUTTON)
        top = row(self._title, again, leave, self._back, self._next, flex_wrap="wrap")
        self.box = group(
            top,
            self._words,
            name="lesson-panel",
            visible=False,
            margin="0 0 8px",
            padding="6px 12px",
            border="1px solid #8fc1e0",
            border_radius="6px",
            background="#f4fafd",
        )
        scenario.guide.param.watch(self._refresh, ["lesson", "step"])
        self._refresh()

    def __panel__(self) -> Box:
        return self.box

    def _is_last(self) -> bool:
        return bool(self._tutor.lesson and self._tutor.number == len(self._tutor.lesson.steps))

    def _go_on(self) -> None:
        if self._is_last():
            self._tutor.leave()
            self._tutor.go_to("lessons")
        else:
            self._tutor.move(1)

    def _refresh(self, *_: Any) -> None:
        lesson, step, number = self._tutor.lesson, self._tutor.step, self._tutor.number
        if lesson and step:
            place = f"{lesson.title}, step {number} of {len(lesson.steps)}"
            self._title.object = f"<h2>{escape(step.title)}</h2> <small>{escape(place)}</small>"
            self._words.object = _step_html(step)
            self._back.disabled = number == 1
            self._next.label = "Finish" if self._is_last() else "Next"
        self.box.visible = step is not None


def _step_html(step: Step) -> str:
    question = ""
    if step.question:
        choices = "".join(map(_choice_html, step.choices))
        question = f"<section><p><b>{markup.inline(step.question)}</b></p>{choices}</section>"
    return f'<div class="columns"><section>{markup.paragraphs(step.text)}</section>{question}</div>'


def _choice_html(choice: Choice) -> str:
    """Opening one closes the others, since they share a name."""
    tone, verdict = ("right", "Right.") if choice.is_right else ("wrong", "Not so.")
    return (
        f'<details name="choices"><summary>{escape(choice.answer)}</summary>'
        f'<p class="{tone}"><b>{verdict}</b> {markup.inline(choice.reply)}</p></details>'
    )
