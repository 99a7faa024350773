"""The papers' figures, computed afresh."""

from collections.abc import Sequence
from typing import Any

from emcore._checks import InputError
from emcore.published import constable, wheelock

_FIGURES = {figure.id: figure for figure in [*constable.FIGURES, *wheelock.FIGURES]}


def reproduce(ids: Sequence[str] = ()) -> list[dict[str, Any]]:
    """For each figure, by default all: its source, published and computed values, and `holds`."""
    if unknown := [name for name in ids if name not in _FIGURES]:
        raise InputError(f"there is no figure {unknown[0]!r}: choose from {', '.join(_FIGURES)}")
    return [_FIGURES[name].check() for name in ids or _FIGURES]
