"""Other ways to take a site, for when the way it was taken leads nowhere."""

from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable


@dataclass(frozen=True)
class Remedy:
    """A suspected `cause`, and the import settings or the component that would mend it.

    `suspicion` is a sentence. `action` is a short command, such as "Reverse Ex".
    """

    cause: str
    suspicion: str
    action: str
    settings: dict[str, Any]


@runtime_checkable
class HasRemedies(Protocol):
    """A site whose method has conventions to mistake."""

    def _level_remedies(self) -> list[Remedy]:
        """Remedies that change the size of the values, and not the fit."""

    def _fit_remedies(self, component: str | None) -> list[Remedy]:
        """Remedies that the values make worth a trial, the simplest first."""
