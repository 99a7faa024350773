"""The size of words in a figure, and how to keep them apart."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from dashboard.plots.style import INK
from emcore.checks import Array
from emcore.wording import cut_short

SIZE = 8.0  # points
SMALL = 7.0
LINE = 1.25  # the height of a line, as a multiple of its size
# Matplotlib would typeset whatever a user wrote between two $.
AS_TYPED: dict[str, Any] = {"parse_math": False, "color": INK}


@lru_cache(maxsize=4096)
def width_of(words: str, size: float = SIZE) -> float:
    """In points."""
    return TextToPath().get_text_width_height_descent(words, FontProperties(size=size), False)[0]


def shortened(words: str, most: int) -> str:
    """And without control characters, which no SVG may hold."""
    return cut_short("".join(letter if letter.isprintable() else " " for letter in words), most)


def spread(wanted: Array, gap: float, low: float, high: float) -> Array:
    """Rising places near these rising ones, `gap` apart, and between the ends if there is room."""
    from scipy.optimize import isotonic_regression

    steps = gap * np.arange(wanted.size)
    room = max(high - steps[-1], low)
    return isotonic_regression(wanted - steps).x.clip(low, room) + steps
