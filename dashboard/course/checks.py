"""The two kinds of exercise, a function and a number, and what each says of an answer."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from dashboard.course.comparing import agree, as_numbers, difference
from emcore.checks import Array
from emcore.wording import significant, with_and


class Verdict(NamedTuple):
    state: Literal["right", "wrong", "unfinished"]
    words: str


@dataclass(frozen=True, kw_only=True)
class FunctionCheck:
    """The student's function must give what `expected` gives, in each of the `cases`.

    A case is a name, such as "a half-space", with the arguments. Put the simplest first.
    `mistakes` maps advice to the slip that calls for it: a piece of the teacher's function, and
    what a student might write there instead. `parts` name the values of a function with several.
    """

    cases: Mapping[str, tuple[Any, ...]]
    expected: Callable[..., Any]
    mistakes: Mapping[str, tuple[str, str]]
    parts: Sequence[str] = ()
    within: float = 1e-6
    margin: float = 0.0

    def judge(self, function: Any, mistaken: Mapping[str, Callable[..., Any]]) -> Verdict:
        """`mistaken` has the teacher's function with each slip made, under its advice."""
        if not callable(function):
            return Verdict("wrong", "Give the check the function itself, without calling it.")
        for number, (case, arguments) in enumerate(self.cases.items()):
            try:
                given = _call(function, arguments)
            except Exception as error:
                return Verdict("wrong", f"For {case}, your function stopped{_failure(error)}")
            if number == 0 and (given is None or given is ...):
                words = "It returns nothing so far. Write your code in place of the three dots."
                return Verdict("unfinished", words)
            if fault := self._fault(given, arguments, mistaken):
                passed = (
                    f"It is right for {with_and(list(self.cases)[:number])}. " if number else ""
                )
                return Verdict("wrong", f"{passed}For {case} it is not. {fault}")
        return Verdict("right", f"It gives the right values for {with_and(list(self.cases))}.")

    def _fault(
        self, given: Any, arguments: tuple[Any, ...], mistaken: Mapping[str, Callable[..., Any]]
    ) -> str:
        values = as_numbers(given)
        right = np.asarray(self.expected(*arguments)) * 1.0
        if values is None or (self.parts and values.shape[:1] != right.shape[:1]):
            wanted = with_and(self.parts) if self.parts else "a number or an array"
            return f"It should return {wanted}, but returns {given!r:.80}."
        if agree(values, right, self.within, self.margin):
            return ""
        for advice, function in mistaken.items():
            if agree(values, np.asarray(_call(function, arguments)), self.within, self.margin):
                return advice
        for i, part in enumerate(self.parts):
            if not agree(values[i], right[i], self.within, self.margin):
                return f"Look at {part}. {self._contrast(values[i], right[i])}"
        return self._contrast(values, right)

    def _contrast(self, given: Array, right: Array) -> str:
        if slip := difference(given, right, self.within, self.margin):
            return slip
        wrong = ~np.isclose(given, right, rtol=self.within, atol=self.margin)
        first = tuple(int(i) for i in np.argwhere(wrong)[0])
        place = f" at index {list(first)}" if first else ""
        return f"You have {given[first]:.6g}{place}, where {right[first]:.6g} is right."


@dataclass(frozen=True, kw_only=True)
class NumberCheck:
    """A number must be `within` a fraction of `expected`, give or take a `margin`.

    Without `expected`, the right value is the one of the same name in the mystery's truth.
    `mistakes` maps advice to a function that makes the mistaken value from the right one.
    The right value is never given away.
    """

    hint: str
    expected: float | None = None
    within: float = 0.02
    margin: float = 0.0
    mistakes: Mapping[str, Callable[[float], float]] = field(default_factory=dict)

    def judge(self, answer: Any, right: float) -> Verdict:
        if answer is None or answer is ...:
            return Verdict("unfinished", "Put your value in place of the three dots.")
        given = as_numbers(answer)
        if given is None or given.size != 1:
            return Verdict("wrong", f"It should be one number, but it is {answer!r:.80}.")
        given = given.reshape(())
        if agree(given, np.asarray(right), self.within, self.margin):
            return Verdict("right", f"{_rounded(given)} is near enough to the true value.")
        for advice, mistake in self.mistakes.items():
            if agree(given, np.asarray(mistake(right)), self.within, self.margin):
                return Verdict("wrong", advice)
        if not self.margin and (slip := difference(given, np.asarray(right), self.within)):
            return Verdict("wrong", f"{slip} {self.hint}")
        side = "high" if given.real > right else "low"
        return Verdict("wrong", f"{_rounded(given)} is too {side}. {self.hint}")


def _call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """On copies, since a function may change its arrays in place."""
    copies = [each.copy() if isinstance(each, np.ndarray) else each for each in arguments]
    with np.errstate(all="ignore"):
        return function(*copies)


def _rounded(number: Array) -> str:
    return f"{significant(float(number.real)):g}"


def _failure(error: Exception) -> str:
    frames = traceback.extract_tb(error.__traceback__)[2:]  # past `judge` and `_call`
    line = f" at `{frames[0].line}`" if frames and frames[0].line else ""
    return f"{line} with {type(error).__name__}: {error}"
