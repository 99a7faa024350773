"""The look of borehole logs, on screen and in reports."""

from collections.abc import Sequence
from itertools import cycle

from emcore.field.boreholes import Borehole, KnownLayer

# Tol's light colours, without those that the resistivity scale has.
_COLOURS = ("#FFAABB", "#8C6D31", "#DDDDDD", "#EE8866", "#99DDFF", "#AA4499", "#EEDD88", "#555555")
UNLABELLED = "#FFFFFF"
LOG_WIDTH = 0.007  # of the line, either side of a borehole


def label_colours(boreholes: Sequence[Borehole]) -> dict[str, str]:
    """A colour for each of the user's labels, in the order that they first come."""
    labels = dict.fromkeys(layer.label for hole in boreholes for layer in hole.layers)
    return dict(zip(filter(None, labels), cycle(_COLOURS)))


def layer_words(layer: KnownLayer) -> str:
    """Such as "clay, 20 Ω·m"."""
    resistivity = "" if layer.resistivity is None else f"{layer.resistivity:.4g} Ω·m"
    return ", ".join(filter(None, [layer.label, resistivity]))
