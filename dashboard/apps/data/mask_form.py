"""Masking by a run of sites and a typed range."""

import math
from collections.abc import Callable
from functools import partial

import panel as pn

from dashboard.ui import text
from dashboard.ui.boxes import group, row
from dashboard.ui.controls import STYLE, WIDE, Problem, button, typed_number
from emcore import InputError


class MaskForm:
    """`act` gets the numbers of the sites, the two ends of the range, and whether to mask."""

    def __init__(self, act: Callable[[range, float, float, bool], object]) -> None:
        self._act, self._problem = act, Problem()
        self._names: list[str] = []
        self._first = pn.widgets.Select(label="From site", **WIDE)
        self._last = pn.widgets.Select(label="To site", **WIDE)
        narrow = STYLE | {"sizing_mode": "stretch_width", "margin": (4, 0), "min_width": 60}
        self._low = pn.widgets.TextInput(label="From", placeholder="the least", **narrow)
        self._high = pn.widgets.TextInput(label="To", placeholder="the greatest", **narrow)
        attempt = partial(self._problem.attempt, self._apply)
        self.box = group(
            text.pane("<b>Many at once</b>, of what is on show", "small", margin=(8, 0, 0, 0)),
            row(self._first, self._last),
            row(self._low, self._high),
            row(button("Mask", partial(attempt, True)), button("Unmask", partial(attempt, False))),
            self._problem.pane,
            name="mask-form",
        )

    def offer(self, names: list[str], axis_label: str) -> None:
        self._low.label = f"{axis_label}, from"
        if names != self._names:
            self._names = names
            options = {name: number for number, name in enumerate(names)}
            self._first.param.update(options=options, value=0)
            self._last.param.update(options=options, value=len(names) - 1)

    def _apply(self, is_masked: bool) -> None:
        if not self._names:
            raise InputError("there are no data on show")
        first, last = sorted([self._first.value, self._last.value])
        low, high = sorted([_end(self._low, 0), _end(self._high, math.inf)])
        self._act(range(first, last + 1), low, high, is_masked)


def _end(entry: pn.widgets.TextInput, default: float) -> float:
    number = typed_number(entry.value)
    if number is None:
        return default
    if isinstance(number, str) or not number >= 0:
        raise InputError(f"an end of the range must be a number from 0 up, not {entry.value!r:.30}")
    return number
