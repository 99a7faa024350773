"""A guided lesson, and the TOML file that it is read from. docs/lessons.md has the format."""

import tomllib
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from dashboard.guide.markup import unknown_terms
from dashboard.models import Scenario
from emcore import InputError
from emcore.io.text import decode_lines

MAX_LESSON_BYTES = 200_000
_MAX_STEPS = 50
_MAX_CHOICES = 20
_MAX_DOTS = 500  # in a line: TOML's time and memory grow as the square of a dotted key's length
_VERSION = 1
_USERS_PARTS = ("project", "section", "guide")
_USERS_SETTINGS = ("files", "columns", "masks", "chosen", "logs", "known")


@dataclass(frozen=True)
class Choice:
    answer: str
    reply: str
    is_right: bool


@dataclass(frozen=True)
class Step:
    """`settings` are changes to the scenario, by part. They add to those of the earlier steps."""

    title: str
    page: str
    text: str
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    question: str = ""
    choices: tuple[Choice, ...] = ()


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    steps: tuple[Step, ...]

    def scenario_at(self, number: int) -> Scenario:
        """The opening example, as changed by the steps up to this one, counted from 1."""
        scenario = Scenario()
        for step in self.steps[:number]:
            scenario.change(**step.settings)
        return scenario


def parse_lesson(content: bytes, pages: Collection[str], *, is_tested: bool = False) -> Lesson:
    """Refuses now whatever would fail in front of a class.

    Trying the settings takes 0.1 s, which a lesson that `is_tested` is spared.
    """
    if len(content) > MAX_LESSON_BYTES:
        raise InputError(f"a lesson can be at most {MAX_LESSON_BYTES // 1000} kB")
    lines = decode_lines(content)
    if any(line.count(".") > _MAX_DOTS for line in lines):
        raise InputError(f"a line of a lesson can hold at most {_MAX_DOTS} full stops")
    try:
        table = _Table(tomllib.loads("\n".join(lines)))
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not a TOML file: {error}") from None
    if (version := table.take("version", int, _VERSION)) != _VERSION:
        raise InputError(f"this lesson has version {version}, and this emscope reads {_VERSION}")
    title, summary = table.text("title"), table.text("summary", "")
    written = table.take("step", list)
    table.check_nothing_left()
    if not 1 <= len(written) <= _MAX_STEPS:
        raise InputError(f"a lesson needs 1 to {_MAX_STEPS} steps")
    steps, trial = list[Step](), Scenario()
    for number, each in enumerate(written, 1):
        try:
            steps.append(_step(_Table(each), pages, steps[-1].page if steps else "occam"))
            if steps[-1].settings and not is_tested:
                trial.change(**steps[-1].settings)
        except InputError as error:
            raise InputError(f"step {number}: {error}") from None
    return Lesson(title, summary, tuple(steps))


def _step(table: "_Table", pages: Collection[str], last_page: str) -> Step:
    step = Step(
        title=table.text("title"),
        page=table.text("page", last_page).lower(),
        text=table.text("text"),
        settings=table.take("set", dict, {}),
        question=table.text("question", ""),
        choices=tuple(_choice(_Table(each)) for each in table.take("choices", list, [])),
    )
    table.check_nothing_left()
    if step.page not in pages:
        raise InputError(f"the page must be one of {', '.join(pages)}, not {step.page[:30]!r}")
    if len(step.choices) > _MAX_CHOICES:
        raise InputError(f"a question can have at most {_MAX_CHOICES} choices")
    if step.choices and not step.question:
        raise InputError("there are choices, but no question")
    if step.choices and not any(choice.is_right for choice in step.choices):
        raise InputError("mark one of the choices with right = true")
    for part, values in step.settings.items():
        names = values if isinstance(values, dict) else ()
        if part in _USERS_PARTS or any(name in _USERS_SETTINGS for name in names):
            raise InputError("a lesson cannot change the visitor's files, sites or masks")
    return step


def _choice(table: "_Table") -> Choice:
    choice = Choice(table.text("answer"), table.text("reply", ""), table.take("right", bool, False))
    table.check_nothing_left()
    return choice


class _Table:
    """Hands out a TOML table's values, so that a misspelt key is left over and can be named."""

    _KINDS = {str: "text in quotes", int: "a whole number", bool: "true or false"}  # noqa: RUF012

    def __init__(self, values: Any) -> None:
        if not isinstance(values, dict):
            raise InputError(f"expected keys with values, not {values!r:.40}")
        self._values = dict(values)

    def take(self, key: str, kind: type, default: Any = None) -> Any:
        value = self._values.pop(key, default)
        if value is None:
            raise InputError(f"{key} is missing")
        if not isinstance(value, kind):
            wanted = self._KINDS.get(kind, "a list" if kind is list else "a table")
            raise InputError(f"{key} must be {wanted}, not {value!r:.40}")
        return value

    def text(self, key: str, default: str | None = None) -> str:
        words = self.take(key, str, default)
        if unknown := unknown_terms(words):
            raise InputError(f"the glossary has no term {unknown[0][:40]!r}")
        return words

    def check_nothing_left(self) -> None:
        if self._values:
            raise InputError(f"{next(iter(self._values))[:40]!r} is not a key that is known here")
