"""Which of the project's sites make the line, for every page that draws or inverts one."""

from typing import TYPE_CHECKING

from emcore import InputError
from emcore.field.projection import Line, is_located, line_of
from emcore.field.site import Site

if TYPE_CHECKING:
    from dashboard.models.profile import ProfileChoice


class LineChoice:
    """The choice is stored as `profile.chosen`, where scenarios have always had it.

    It may name sites of any method, of which the Profile page takes those that are MT.
    """

    def __init__(self, profile: "ProfileChoice") -> None:
        self._profile, self.project = profile, profile.project
        self.project.users.append(self)

    @property
    def chosen(self) -> list[str]:
        return self._profile.chosen

    def names(self) -> list[str]:
        """The chosen sites; or else all that have a position; or else all."""
        return self.chosen or self.project.located() or self.project.current().names

    def sites(self) -> list[Site]:
        """In the order of `names`, with their edits."""
        self.project.require(self.names())
        return self.project.current().sites(self.names())

    def line(self) -> Line:
        """Where `sites` lie along the line, and off it."""
        return line_of(self.sites())

    def choose(self, names: list[str]) -> None:
        if not names:
            raise InputError("keep at least one site")
        self._profile.change(chosen=list(names))

    def files_in_use(self) -> set[str]:
        return set()

    def offer(self, new: list[str]) -> None:
        """New sites with a position join a line that was chosen."""
        project = self.project.current()
        joining = [n for n in new if n not in self.chosen and is_located(project.placed(n))]
        if joining and self.chosen and all(map(project.file_of, self.chosen)):
            self.choose([*self.chosen, *joining])

    def located(self, names: list[str]) -> None:
        self.offer(names)

    def let_go(self) -> None:
        """The profile forgets the sites that are gone."""
