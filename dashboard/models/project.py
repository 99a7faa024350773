"""The scenario's one store of files, with the edits of their sites."""

import base64
import binascii
import json
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count
from pathlib import PurePosixPath
from typing import Any, Protocol
from weakref import WeakValueDictionary

import param

from dashboard.models.base import Batch, Last, Model
from emcore import InputError, Project, UnclearColumnsError, parse_sites
from emcore.field.edits import Edits
from emcore.field.placing import Placing, PositionTable
from emcore.field.projection import is_located
from emcore.field.site import Site
from emcore.io.boreholes.reader import is_log_table
from emcore.io.limits import MAX_FILE_BYTES
from emcore.io.positions.reader import is_position_table, parse_positions
from emcore.io.text import plain
from emcore.wording import listed

MAX_FILES = 1000
MAX_PROJECT_BYTES = 3 * MAX_FILE_BYTES


@dataclass(eq=False)
class _Reading:
    """What came of reading one file: its sites, or else why not."""

    sites: list[Site] = field(default_factory=list)
    refusal: InputError | None = None

    @property
    def is_question(self) -> bool:
        return isinstance(self.refusal, UnclearColumnsError) and bool(self.refusal.preview)


@dataclass
class Arrival:
    """What came of adding files."""

    sites: list[str] = field(default_factory=list)
    renamed: dict[str, str] = field(default_factory=dict)  # the project had another of that name
    refusals: dict[str, str] = field(default_factory=dict)  # by file, with questions among them
    placings: dict[str, Placing] = field(default_factory=dict)  # by table of positions
    logs: str = ""  # the table of boreholes that was taken


class FileUser(Protocol):
    """What is told of the project's sites as they come and go. `ProjectPart` describes each."""

    def files_in_use(self) -> set[str]: ...

    def offer(self, new: list[str]) -> None: ...

    def located(self, names: list[str]) -> None: ...

    def let_go(self) -> None: ...


class ProjectFiles(Model):
    """It stores each file as it came, so that a better reader can read it again."""

    files = param.Dict({}, doc="File name to content, in base 64. The newest comes first.")
    options = param.Dict({}, doc="File name to keywords of `parse_sites`, such as its columns.")
    edits = param.Dict({}, doc="Site name to its edits, as `Edits.to_plain` gives them.")

    def __init__(self, batch: Batch | None = None, **parameters: Any) -> None:
        super().__init__(**parameters)
        self.batch = batch or Batch()
        self.users: list[FileUser] = []
        self.keep_logs: Callable[[str, bytes], None] | None = None
        self._readings: Last[dict[str, _Reading]] = Last()
        self._project: Last[Project] = Last()

    def _check(self) -> None:
        if not all(isinstance(text, str) for pair in self.files.items() for text in pair):
            raise InputError("files must map names to their content in base 64")
        if not all(isinstance(options, dict) for options in self.options.values()):
            raise InputError("options must map file names to their settings")
        size = sum(map(len, self.files.values())) * 3 / 4
        if len(self.files) > MAX_FILES or size > MAX_PROJECT_BYTES:
            raise InputError(
                f"a project holds at most {MAX_FILES} files and {MAX_PROJECT_BYTES // 2**20} MB: "
                "remove some of those that it has first"
            )
        self._parsed_edits()

    def current(self) -> Project:
        readings = self._read_all()
        sites = {name: reading.sites for name, reading in readings.items() if reading.sites}
        return self._project.get(
            (list(readings.items()), self.edits), lambda: Project(sites, self._parsed_edits())
        )

    def content(self, name: str) -> bytes:
        return _decoded(name, self.files[name])

    def unread(self) -> dict[str, InputError]:
        """The files that are kept but give no sites, each with the reason or the question."""
        return {name: r.refusal for name, r in self._read_all().items() if r.refusal}

    def add(self, files: Mapping[str, bytes]) -> Arrival:
        """Keep the files, and let every page that can use their sites turn to them.

        A table of positions among them places the sites, and is not kept. One of boreholes goes
        to `keep_logs`.
        """
        tables = {name: text for name, text in files.items() if is_position_table(text, name)}
        logs = {name: text for name, text in files.items() if is_log_table(text, name)}
        others = tables.keys() | logs.keys()
        with self.batch:
            arrival = self.store({name: files[name] for name in files if name not in others})
            for name, content in logs.items():
                self._add_logs(name, content, arrival)
            for name, content in tables.items():
                try:
                    arrival.placings[plain(name)] = self.place(parse_positions(content, name))
                except InputError as error:
                    arrival.refusals[plain(name)] = str(error)
            self._offer(arrival.sites)
        return arrival

    def place(self, table: PositionTable) -> Placing:
        """Give the sites the positions that the table has for them."""
        project = self.current()
        if not project.names:
            raise InputError(f"{table.name} holds positions: give it with its soundings, or after")
        self.take_edits(project.with_positions(table))
        return project.match(table)

    def take_edits(self, project: Project) -> None:
        """All the edits of a changed copy of `current`, as one change."""
        before = set(self.located())
        edits = {name: own.to_plain() for name, own in project.edits.items()}
        with self.batch:
            self.change(edits={name: own for name, own in edits.items() if own})
            newly_located = [name for name in self.located() if name not in before]
            if newly_located:
                for user in self.users:
                    user.located(newly_located)

    def located(self) -> list[str]:
        """The sites that have a position, of any kind."""
        project = self.current()
        return [name for name in project.names if is_located(project.placed(name))]

    def require(self, names: list[str]) -> None:
        """Refuse sites that are not here, and say why they are not."""
        if not (absent := [name for name in names if not self.current().file_of(name)]):
            return
        for file, refusal in self.unread().items():
            if absent[0].startswith(file):
                raise InputError(str(refusal))
        raise InputError(
            f"a link does not carry files or pasted cells: give {listed(absent, 10)} again"
        )

    def store(self, files: Mapping[str, bytes], replaceable: Collection[str] = ()) -> Arrival:
        """Keep the files that can be read, and the tables that wait for an answer.

        One whose name is taken by other content is given a number, unless that is `replaceable`.
        """
        arrival, added, readings = Arrival(), dict[str, str](), []
        options, edits = dict(self.options), dict(self.edits)
        for given, content in files.items():
            name, encoded = plain(given), base64.b64encode(content).decode()
            held = self.files | added
            is_taken = held.get(name, encoded) != encoded
            replaces = is_taken and name in replaceable and name not in added
            if is_taken and not replaces:
                name = free_name(name, encoded, held)
            readings.append(_read(name, encoded, {} if replaces else options.get(name, {})))
            if refusal := readings[-1].refusal:
                arrival.refusals[name] = str(refusal)
                if not readings[-1].is_question:
                    continue
            if replaces:
                options.pop(name, None)
                edits = self._without_edits_of(edits, [name])
            elif is_taken:
                arrival.renamed[plain(given)] = name
            added[name] = encoded
        newest_first = added | {
            name: text for name, text in self.files.items() if name not in added
        }
        self.change(files=newest_first, options=options, edits=edits)
        project = self.current()
        arrival.sites = [site for site in project.names if project.file_of(site) in added]
        return arrival

    def set_options(self, name: str, **options: Any) -> None:
        """Read one file in another way, unless that fails. None takes an option back."""
        own = self.options.get(name, {}) | options
        own = {key: value for key, value in own.items() if value is not None}
        reading = _read(name, self.files[name], own)
        if reading.refusal:
            raise reading.refusal
        before = set(self.current().names)
        with self.batch:
            self.change(options=self.options | {name: own})
            self._offer([site for site in self.current().names if site not in before])
            self._let_go()

    def remove(self, names: Iterable[str]) -> None:
        """Forget these files, with their options and edits."""
        gone = set(names)
        with self.batch:
            self.change(
                files={name: text for name, text in self.files.items() if name not in gone},
                options={name: own for name, own in self.options.items() if name not in gone},
                edits=self._without_edits_of(self.edits, gone),
            )
            self._let_go()

    def edit(self, site: str, **changes: Any) -> None:
        """As `Project.with_edits`."""
        own = self.current().with_edits(site, **changes).edits_of(site).to_plain()
        self.change(edits={name: e for name, e in (self.edits | {site: own}).items() if e})

    def assume(self, *sites: str, **settings: Any) -> None:
        """Give the sites these import settings, in one step. They keep their others."""
        project, edits = self.current(), dict(self.edits)
        for site in sites:
            changed = {**project.edits_of(site).import_settings, **settings}
            edits[site] = (
                project.with_edits(site, import_settings=changed).edits_of(site).to_plain()
            )
        self.change(edits={name: own for name, own in edits.items() if own})

    def _add_logs(self, name: str, content: bytes, arrival: Arrival) -> None:
        try:
            if arrival.logs:
                raise InputError(f"put all the logs in one table: only {arrival.logs} is used")
            if self.keep_logs:
                self.keep_logs(name, content)
                arrival.logs = plain(name)
        except InputError as error:
            arrival.refusals[plain(name)] = str(error)

    def _offer(self, new: list[str]) -> None:
        if new:
            for user in self.users:
                user.offer(new)

    def _let_go(self) -> None:
        for user in self.users:
            user.let_go()

    def _without_edits_of(self, edits: dict[str, Any], files: Collection[str]) -> dict[str, Any]:
        project = self.current()
        return {site: own for site, own in edits.items() if project.file_of(site) not in files}

    def _parsed_edits(self) -> dict[str, Edits]:
        return {site: Edits.from_plain(own) for site, own in self.edits.items()}

    def _read_all(self) -> dict[str, _Reading]:
        files, options = self.files, self.options
        return self._readings.get(
            (list(files.items()), options),
            lambda: {name: _read(name, files[name], options.get(name, {})) for name in files},
        )


def free_name(name: str, encoded: str, held: Mapping[str, str]) -> str:
    """`name` with the first number under which no other content is held."""
    suffix = PurePosixPath(name).suffix
    names = (f"{name.removesuffix(suffix)} ({number}){suffix}" for number in count(2))
    return next(name for name in names if held.get(name, encoded) == encoded)


# A change is tried on a copy of the scenario first, which must not read every file again.
_known: WeakValueDictionary[tuple[str, str, str], _Reading] = WeakValueDictionary()


def _read(name: str, encoded: str, options: dict[str, Any]) -> _Reading:
    key = name, encoded, json.dumps(options)
    if (reading := _known.get(key)) is None:
        content = _decoded(name, encoded)
        try:
            reading = _Reading(parse_sites(content, name, **options))
        except InputError as error:
            reading = _Reading(refusal=error.with_traceback(None))
        except (TypeError, AttributeError):
            if not options:
                raise
            raise InputError(f"the stored settings of {plain(name)} are damaged") from None
        _known[key] = reading
    return reading


def _decoded(name: str, encoded: str) -> bytes:
    try:
        return base64.b64decode(encoded.encode(), validate=True)
    except binascii.Error:
        raise InputError(f"the stored copy of {plain(name)} is damaged") from None
