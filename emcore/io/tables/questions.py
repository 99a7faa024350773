"""Questions for the user, each with the answers that it may have."""

from emcore.checks import UnclearColumnsError
from emcore.io.tables.column import Column
from emcore.io.tables.grid import Grid

Answer = dict[Column, str]  # what to name these columns


def question(grid: Grid, problem: str, *answers: Answer) -> UnclearColumnsError:
    error = UnclearColumnsError(problem)
    error.answers = tuple(
        ", ".join(f"{grid.key(column.index)}: {name}" for column, name in answer.items())
        for answer in answers
    )
    return error


def either(column: Column, *names: str) -> list[Answer]:
    return [{column: name} for name in names]


def without_rho(grid: Grid) -> str:
    headings = ", ".join(repr(heading.text[:30]) for heading in grid.headings[:12])
    return f"no column of apparent resistivity was found among {headings}"
