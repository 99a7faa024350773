"""How each kind of model is drawn."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

from dashboard.models.comparison import Entry
from dashboard.plots import style
from dashboard.plots.style import Pen

SMOOTH_PEN = Pen("", style.BLUE)
BOUND_PEN = Pen("Best possible", style.GREY, "dotted", 1.8)
EQUIVALENT_PEN = Pen("Equivalent models (95 %)", style.PALE, width=1)

_PENS = {
    "first": [SMOOTH_PEN],
    "blocky": [Pen("", style.PINK, width=2)],
    "second": [Pen("", style.GREEN, width=2)],
    "family": [Pen("", style.SKY, dash, 1.8) for dash in ("solid", "dashed")],
    "apart": [Pen("", colour, width=1.8) for colour in (style.INDIGO, style.BROWN, style.GREY)],
    "few": [Pen("", style.VERMILION, width=2)],
    "many": [Pen("", style.ORANGE, width=1.5)],
}


def pens_for(entries: Sequence[Entry]) -> list[Pen]:
    """Several models of one kind take its pens in turn."""
    turns = {kind: cycle(pens) for kind, pens in _PENS.items()}
    return [replace(next(turns[entry.kind]), label=entry.label) for entry in entries]
