"""The lessons that a server offers: a teacher's own first, and then those that come with it."""

from collections.abc import Collection, Iterable
from pathlib import Path

from dashboard.guide.lesson import MAX_LESSON_BYTES, Lesson, parse_lesson
from emcore import InputError
from emcore.io.limits import read_bytes

Shelf = dict[str, Lesson]  # by the file's name, without its ending


def read_shelf(pages: Collection[str], own: Iterable[Path] = ()) -> Shelf:
    """`own` are files, or folders of .toml files. One with the name of ours takes its place."""
    paths = [file for path in own for file in _lessons_in(path)]
    ours = _lessons_in(Path(__file__).with_name("lessons"))
    shelf: Shelf = {}
    for path in paths + ours:
        if path.stem not in shelf:
            content = read_bytes(path, MAX_LESSON_BYTES)
            try:
                shelf[path.stem] = parse_lesson(content, pages, is_tested=path not in paths)
            except InputError as error:
                raise InputError(f"{path}: {error}") from None
    return shelf


def _lessons_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if not (found := sorted(path.glob("[!.]*.toml"))):
        raise InputError(f"{path}: this folder holds no lessons, which end in .toml")
    return found
