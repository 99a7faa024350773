"""What a command is given to read: files, folders of them, and a saved scenario."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import emcore
from dashboard.cli.output import warn
from emcore.checks import InputError
from emcore.io.limits import MAX_FILE_BYTES, read_bytes

if TYPE_CHECKING:
    from dashboard.models import Scenario
    from emcore.field.placing import Placing, PositionTable
    from emcore.field.site import Site

_SCENARIO_MARK = b'"emscope-scenario"'


@dataclass(frozen=True)
class SiteFile:
    """One file's sites. For a file within a scenario, `names` are their names in its project."""

    path: Path
    sites: "list[Site]"
    names: tuple[str, ...] = ()


class Inputs:
    """A file that is refused does not stop the others: it is named at the end, with status 2.

    `assume` are the import settings on the command line, and `given` names all its options.
    The table of `positions` places the sites, and so does one that is found among the files.
    A table of borehole logs among them is no data, and waits for a command to ask for it.
    """

    def __init__(
        self,
        paths: list[Path],
        assume: dict[str, Any],
        given: Collection[str],
        positions: Path | None = None,
    ) -> None:
        self.paths = [file for path in paths for file in _unfolded(path)]
        self.assume = {name: value for name, value in assume.items() if value is not None}
        self._given = given
        self._refusals: list[str] = []
        saved = [path for path in self.paths if _is_scenario(path)]
        if len(saved) > 1:
            raise InputError(f"give one scenario at a time, not {saved[0]} and {saved[1]}")
        self.scenario_path = saved[0] if saved else None
        tables = [path for path in self.paths if path not in saved and _is_positions(path)]
        if len(tables) > 1 and positions is None:
            raise InputError(f"choose one of {tables[0]} and {tables[1]} with --positions")
        self._logs = [path for path in self.paths if path not in saved and _is_logs(path)]
        self.data_paths = [path for path in self.paths if path not in saved + tables + self._logs]
        path = positions or next(iter(tables), None)
        self.positions: PositionTable | None = emcore.read_positions(path) if path else None
        if positions:
            self.paths.append(positions)  # so that no output is written over it

    @cached_property
    def scenario(self) -> "Scenario | None":
        if self.scenario_path is None:
            return None
        from dashboard.models.scenario import MAX_SCENARIO_BYTES, Scenario

        scenario, content = Scenario(), read_bytes(self.scenario_path, MAX_SCENARIO_BYTES)
        try:
            scenario.load_json(content)
        except InputError as error:
            raise InputError(f"{self.scenario_path.name}: {error}") from None
        for note in scenario.notes_on_opening:
            warn(note)
        if scenario.project.files:
            self.place_in(scenario)
        return scenario

    def logs(self, but_for: Path | None) -> Path | None:
        """The table of borehole logs among the files. That of the known layers is `but_for`."""
        found = [
            path for path in self._logs if not (but_for and path.resolve() == but_for.resolve())
        ]
        if len(found) > 1:
            raise InputError(
                f"choose one of {found[0]} and {found[1]} with --boreholes, or join them"
            )
        for path in found:
            warn(f"{path.name} holds borehole logs, which are drawn on the section.")
        return next(iter(found), None)

    def place_in(self, scenario: "Scenario") -> None:
        """Give the positions, if there are any, to the sites of this scenario's project."""
        if self.positions:
            self._tell(scenario.project.place(self.positions))

    def read(
        self, choose: "Callable[[Scenario], list[str]] | None" = None, corrected: bool = True
    ) -> list[SiteFile]:
        """The sites of the scenario, with their edits, and then those of the files.

        `choose` names the scenario's sites that the command takes; by default it takes all.
        """
        saved, found = list(self._scenario_files(choose, corrected)), []
        for path in self.data_paths:
            with self.going_on():
                found.append(SiteFile(path, emcore.read_sites(path, **self.assume)))
        return saved + self._placed(found)

    def sites(self, choose: "Callable[[Scenario], list[str]] | None" = None) -> "list[Site]":
        """As `read`, in one list that is not empty."""
        sites = [site for file in self.read(choose) for site in file.sites]
        self.require(sites)
        return sites

    def settings(self, options: dict[str, Any], saved: dict[str, Any]) -> dict[str, Any]:
        """The command's `options`, with a scenario's `saved` ones for those that were not given."""
        return options | saved | {name: options[name] for name in options if name in self._given}

    @contextmanager
    def going_on(self, file: str = "") -> Iterator[None]:
        """A refusal within this block is kept for the end. `file` is what it concerns."""
        try:
            yield
        except InputError as error:
            self.refuse(error, file)

    def refuse(self, error: InputError, file: str = "") -> None:
        self._refusals.append(f"{file}: {explained(error)}" if file else explained(error))

    def require(self, found: Collection[Any]) -> None:
        """With nothing to work on, end now."""
        if not found:
            self.finish()
            held = self.scenario_path or "the files"
            raise InputError(f"{held}: there are no sites here that this command takes")

    def finish(self) -> None:
        refusals, self._refusals = self._refusals, []
        if refusals:
            raise InputError("\n".join(refusals))

    def _placed(self, files: list[SiteFile]) -> list[SiteFile]:
        if not (self.positions and files):
            return files
        project = emcore.Project({str(file.path): file.sites for file in files})
        self._tell(project.match(self.positions))
        project, placed = project.with_positions(self.positions), defaultdict(list)
        for name in project.names:
            placed[project.file_of(name)].append(project.placed(name))
        return [replace(file, sites=placed[str(file.path)]) for file in files]

    def _tell(self, placing: "Placing") -> None:
        said = f"{self.positions and self.positions.name}: {' '.join(placing.sentences())}"
        if not placing.rows and not (self.scenario_path and self.data_paths):
            raise InputError(said)
        warn(said)

    def _scenario_files(
        self, choose: "Callable[[Scenario], list[str]] | None", corrected: bool
    ) -> Iterator[SiteFile]:
        if (scenario := self.scenario) is None:
            return
        assume = dict(self.assume)
        if columns := assume.pop("columns", None):
            for file in scenario.project.unread() or scenario.project.files:
                with self.going_on():
                    scenario.project.set_options(file, columns=columns)
        project = scenario.project.current()
        wanted = project.names if choose is None else choose(scenario)
        if absent := [name for name in wanted if not project.file_of(name)]:
            self.refuse(InputError(f"it names {absent[0]}, but has no such site"), "the scenario")
        if choose is None or absent:
            for refusal in scenario.project.unread().values():
                self.refuse(refusal)
        for file in project.files:
            names = [name for name in wanted if project.file_of(name) == file]
            with self.going_on(file):
                sites = [_edited(project, name, assume, corrected) for name in names]
                if sites:
                    yield SiteFile(Path(file), sites, tuple(names))


def explained(error: InputError) -> str:
    """The message; and for a table with unclear columns, its first rows and how to name them."""
    from emcore.io.text import plain

    if not (preview := getattr(error, "preview", ())):
        return str(error)
    advice = (
        f"Name its {len(preview[0])} columns with --columns, from such names as AB/2, MN/2, "
        "period, freq, rho, log10 rho, phase, time (ms), dbdt (V/Am2) and error; - skips one."
    )
    if getattr(error, "answers", ()):
        advice = "Or name any column by its heading or number, as in --columns '3: rho'."
    rows = [plain("  ".join(row)) for row in preview]
    return "\n".join([str(error), "The table begins:", *rows, advice])


def _edited(
    project: "emcore.Project", name: str, assume: dict[str, Any], corrected: bool
) -> "Site":
    edits = project.edits_of(name)
    return project.with_edits(
        name,
        import_settings={**edits.import_settings, **assume},
        correction=edits.correction if corrected else None,
    ).site(name)


def _is_scenario(path: Path) -> bool:
    """By its content. A pipe can be read only once, so it is taken for data."""
    try:
        head = read_bytes(path, 2**16) if path.is_file() else b""
    except InputError:
        return False  # it is refused when it is read
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    is_json = text.startswith(b"{")
    return is_json and (_SCENARIO_MARK in text or b'"files"' in text or b'"stack"' in text)


def _is_positions(path: Path) -> bool:
    from emcore.io.positions.reader import is_position_table

    try:
        return path.is_file() and is_position_table(read_bytes(path, MAX_FILE_BYTES), path.name)
    except InputError:
        return False


def _is_logs(path: Path) -> bool:
    from emcore.io.boreholes.reader import MAX_LOG_BYTES, is_log_table

    try:
        return path.is_file() and is_log_table(read_bytes(path, MAX_LOG_BYTES), path.name)
    except InputError:
        return False


def _unfolded(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = []
    for file in sorted(each for each in path.glob("[!.]*") if each.is_file()):
        if _is_scenario(file):  # it may well hold the files that lie beside it
            warn(f"{file} is a saved scenario, and is read only when you name it.")
        elif file.suffix.lower() != ".mde":  # Zonge's, which is read with the file beside it
            files.append(file)
    if not files:
        raise InputError(f"{path}: this folder holds no files")
    return files
