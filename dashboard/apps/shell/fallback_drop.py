"""Files that are dropped on a page with no place for them."""

from collections.abc import Callable

from dashboard.apps.parts.project_drop import add_files
from dashboard.models import Scenario
from dashboard.models.project import MAX_PROJECT_BYTES
from dashboard.ui.controls import Problem
from dashboard.ui.file_drop import FileDrop


def fallback_drop(scenario: Scenario, problem: Problem, go_to: Callable[[str], None]) -> FileDrop:
    """They join the project all the same, and the visitor is led to them."""

    def take(contents: dict[str, bytes]) -> None:
        before = scenario.project.files
        news, refusals = add_files(scenario.data, contents)
        if scenario.project.files != before or not refusals:
            go_to("occam")
        problem.show(" ".join([*news, refusals]).strip(), "error" if refusals else "good")

    return FileDrop(
        take, problem.show, multiple=True, is_fallback=True, max_bytes=MAX_PROJECT_BYTES, margin=0
    )
