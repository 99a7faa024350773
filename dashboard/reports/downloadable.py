"""What the files of every kind of result have in common."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboard.reports.figure_settings import PICTURES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Writers = dict[str, Callable[[], str | bytes]]  # by the name of the output


class Downloadable(ABC):
    """Its outputs are "summary", "png", "svg" and "pdf", and those of its `_writers`."""

    summary: dict[str, Any]

    def content(self, name: str) -> str | bytes:
        """Empty if this result has no such output."""
        if name in PICTURES:
            return self.picture(name)
        if name == "summary":
            return json.dumps(self.summary, indent=1, allow_nan=False) + "\n"
        return self._writers()[name]()

    def contents(self, paths: dict[str, Path]) -> dict[Path, str | bytes]:
        """What to write where, for those outputs that there are."""
        return {path: content for name, path in paths.items() if (content := self.content(name))}

    def picture(self, kind: str) -> bytes:
        from dashboard.reports.figures.canvas import picture  # Matplotlib is slow to import

        return picture(self.figure(), kind)

    @abstractmethod
    def figure(self) -> "Figure": ...

    @abstractmethod
    def _writers(self) -> Writers: ...
