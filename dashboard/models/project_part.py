"""A part of a scenario that chooses among the project's sites."""

from copy import copy
from typing import Any

from dashboard.models.base import Model
from dashboard.models.project import ProjectFiles
from emcore import InputError
from emcore.field.site import Site


class ProjectPart(Model):
    """It has a `source`, which is "files" for the project's sites.

    `files`, `columns`, `waiting` and the methods that add and forget files are released ways into
    the project through one part. They leave alone the choices and the files of the other parts.
    """

    project: ProjectFiles

    def attach(self, project: ProjectFiles) -> None:
        self.project = project
        project.users.append(self)

    def chosen_names(self) -> list[str]:
        """The sites that were picked, whether their files have come or not."""
        raise NotImplementedError

    def suits(self, site: Site) -> bool:
        return True

    def take_up(self, new: list[str]) -> None:
        """Turn to these sites, which have just come."""
        raise NotImplementedError

    def offer(self, new: list[str]) -> None:
        """`take_up` those that suit this part, if there are any."""
        if suitable := [name for name in self.suitable_names() if name in new]:
            self.take_up(suitable)

    def located(self, names: list[str]) -> None:
        """These sites have just been given a position."""

    def let_go(self) -> None:
        """Forget the choice of sites that are gone; with none left, go back to the example."""
        raise NotImplementedError

    def suitable_names(self) -> list[str]:
        project = self.project.current()
        return [name for name in project.names if self.suits(project.as_read(name))]

    def files_in_use(self) -> set[str]:
        project = self.project.current()
        return {file for name in self.chosen_names() if (file := project.file_of(name))}

    def sites(self) -> dict[str, Site]:
        """Every site of the project that suits this part, by name and with its edits."""
        project = self.project.current()
        return {name: project.site(name) for name in self.suitable_names()}

    def state(self) -> dict[str, Any]:
        return self.own_state() | {"files": self.files, "columns": self.columns}

    @property
    def files(self) -> dict[str, str]:
        unread = self.project.unread()
        return {name: text for name, text in self.project.files.items() if name not in unread}

    @files.setter
    def files(self, files: dict[str, str]) -> None:
        self.change(files=files)

    @property
    def columns(self) -> dict[str, str]:
        options = self.project.options
        return {name: own["columns"] for name, own in options.items() if "columns" in own}

    @columns.setter
    def columns(self, columns: dict[str, str]) -> None:
        self.change(columns=columns)

    @property
    def waiting(self) -> dict[str, tuple[bytes, tuple[list[str], ...]]]:
        """The tables with unclear columns, each with its content and its first rows."""
        return {
            name: (self.project.content(name), preview)
            for name, refusal in self.project.unread().items()
            if (preview := getattr(refusal, "preview", ()))
        }

    def add_files(self, files: dict[str, bytes]) -> None:
        """Keep the files that can be read, and then raise for those that cannot.

        Tables with unclear columns are left `waiting` for `name_columns`.
        """
        with self.project.batch:
            arrival = self.project.store(files, replaceable=self._files_of_its_own())
            if arrival.sites:
                self.take_up(arrival.sites)
        if arrival.refusals:
            raise InputError("; ".join(arrival.refusals.values()))

    def name_columns(self, name: str, columns: str) -> None:
        self.project.set_options(name, columns=columns)

    def forget_files(self) -> None:
        with self.project.batch:
            self.project.remove(self._files_of_its_own())
            self._go_to_example()

    def _go_to_example(self) -> None:
        self.change(source=self.param.source.default, chosen=copy(self.param.chosen.default))

    def change(self, /, **values: Any) -> None:
        files, columns = values.pop("files", None), values.pop("columns", None)
        self._try(values)
        with self.project.batch:
            if columns is not None:
                self._set_columns(columns)
            if files is not None:
                self._set_files(files)
            self.param.update(**values)

    def _set_columns(self, columns: Any) -> None:
        if not isinstance(columns, dict) or not all(isinstance(c, str) for c in columns.values()):
            raise InputError("columns must map file names to text")
        options = {name: dict(own) for name, own in self.project.options.items()}
        for name in self._files_of_its_own() & options.keys():
            options[name].pop("columns", None)
        for name, text in columns.items():
            options.setdefault(name, {})["columns"] = text
        self.project.change(options={name: own for name, own in options.items() if own})

    def _set_files(self, files: Any) -> None:
        if not isinstance(files, dict):
            raise InputError("files must map names to their content in base 64")
        own = self._files_of_its_own()
        kept = {name: text for name, text in self.project.files.items() if name not in own}
        self.project.change(files=files | kept | files)  # the new ones come first, and win

    def _claimed_files(self) -> set[str]:
        return self.files_in_use()

    def _files_of_its_own(self) -> set[str]:
        others = (user.files_in_use() for user in self.project.users if user is not self)
        return self._claimed_files().difference(*others)
