"""A published number, and how to compute it afresh."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Figure:
    """It holds if the computed value lies within `tolerance` of the published one."""

    id: str
    source: str
    published: float
    tolerance: float
    compute: Callable[[], float]
    note: str | Callable[[], str] = ""

    def check(self) -> dict[str, Any]:
        computed = float(self.compute())
        return {
            "id": self.id,
            "source": self.source,
            "published": self.published,
            "computed": computed,
            "holds": abs(computed - self.published) <= self.tolerance,
            "tolerance": self.tolerance,
            "note": self.note if isinstance(self.note, str) else self.note(),
        }
