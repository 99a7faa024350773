"""What commands print and write."""

import contextlib
import json
import math
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer

from emcore.checks import InputError
from emcore.field.notes import sites_by_note
from emcore.wording import listed

AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]


class _OutlastingStream:
    """Once its reader has left, what is written goes nowhere."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._unless_closed():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._unless_closed():
            self._stream.flush()

    @contextlib.contextmanager
    def _unless_closed(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            with Path(os.devnull).open("w") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextlib.contextmanager
def outlasting_pipes() -> Iterator[None]:
    """A command goes on to write its files after a reader such as `head` has left."""
    out, errors = _OutlastingStream(sys.stdout), _OutlastingStream(sys.stderr)
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
        try:
            yield
        finally:
            out.flush()


def warn(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn_about_sites(notes: Iterable[tuple[str, Iterable[str]]]) -> None:
    """Each site's name with its notes. A note that several share is given once."""
    notes = list(notes)
    for note, names in sites_by_note(notes).items():
        is_of_all = len(names) == len(notes) >= 5
        who = f"{len(names)} sites" if is_of_all else listed(names, 8)
        warn(f"{who}: {note}")


def json_text(value: Any) -> str:
    return json.dumps(value, indent=1, allow_nan=False)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[Any]], left: int = 0) -> None:
    """The first `left` columns are aligned left. Cells are text, never rich's markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD)
    for i, heading in enumerate(headings):
        table.add_column(heading, justify="left" if i < left else "right", no_wrap=i == 0)
    for row in rows:
        table.add_row(*map(_cell, row))
    Console(markup=False, highlight=False, emoji=False).print(table)


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= value < 1e9 else f"{value:.4g}"
    return str(value)


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Each file appears whole or not at all."""
    for path, content in contents.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=path.parent) as folder:
                draft = Path(folder, path.name)
                draft.write_bytes(content.encode() if isinstance(content, str) else content)
                draft.replace(path)
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}") from None
        warn(f"Wrote {path}")
