"""What a notebook asks for its checks and its mystery sounding."""

import textwrap
from functools import cached_property
from typing import Any

from dashboard.course import plot
from dashboard.course.key import Mystery, key_of
from emcore import LayeredEarth
from emcore.wording import significant

_NO_SEED = "your name"
_OPENINGS = {
    "right": "✓ {} is right.",
    "wrong": "✗ {} is not right yet.",
    "unfinished": "○ {} is still to do.",
}


class Lesson:
    """The lesson of this `name`, for the student with this `seed`: a name or a number.

    `states` has "right", "wrong" or "unfinished" for each exercise that has been checked.
    """

    def __init__(self, name: str, seed: str | int = _NO_SEED) -> None:
        self._key = key_of(name)
        self.seed = seed
        self.states: dict[str, str] = {}
        plot.use_style()

    def check(self, exercise: str, answer: Any) -> None:
        """Say whether a function or a number is right, and if not, what seems to be wrong."""
        verdict = self._key.judge(exercise, answer, lambda: self._mystery.truth)
        self.states[exercise] = verdict.state
        _say(f"{_OPENINGS[verdict.state].format(exercise)} {verdict.words}")

    def solved(self, *exercises: str) -> bool:
        """Whether these have passed their checks. If not, it says which a cell is waiting for."""
        waiting = [name for name in exercises if self.states.get(name) != "right"]
        if waiting:
            _say(f"○ Come back to this cell when you have finished {', '.join(waiting)}.")
        return not waiting

    def mystery(self) -> Any:
        """The data of this student's mystery. One seed always gives the same."""
        if self.seed == _NO_SEED:
            _say("This is the sample mystery. For your own, put your name in the first code cell.")
        return self._mystery.given

    def reveal(self) -> None:
        """Print the truth behind the mystery."""
        for name, value in self._mystery.truth.items():
            _say(f"{name}: {_described(value)}")

    @cached_property
    def _mystery(self) -> Mystery:
        return self._key.mystery(self.seed)


def _described(value: Any) -> str:
    if isinstance(value, LayeredEarth):
        layers = zip(value.thickness, value.resistivity, strict=False)
        above = [f"{_described(h)} m of {_described(rho)} Ω·m" for h, rho in layers]
        return ", then ".join([*above, f"{_described(value.resistivity[-1])} Ω·m"])
    return f"{significant(value):g}" if isinstance(value, float) else str(value)


def _say(words: str) -> None:
    print(textwrap.fill(words, width=96, subsequent_indent="  "))
