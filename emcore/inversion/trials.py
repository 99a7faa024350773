"""The true misfit against log10 μ, as far as it is known. Each trial costs a forward solve."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from scipy.optimize import brentq

from emcore.checks import Array
from emcore.inversion.problem import Problem

_SLACK = 1.0005  # of the target: a trial this near has reached it
_NEAR_ENOUGH = 2e-5  # of the target: the search for it ends
_OUT_OF_RANGE = 1e30  # scipy's search needs a finite misfit
_GUESSES = 3
_CHORDS = 8
_TINY = 1e-30
_GENTLE = 1.25  # of the best misfit: between neighbours this low, a curve is close enough
_CURVE_GAIN = 6  # its lowest point is about this much nearer the minimum than the trials are apart


class Trials:
    """`models_at` gives a model of `problem` for each μ."""

    def __init__(self, problem: Problem, models_at: Callable[[Array], Array]) -> None:
        self._problem = problem
        self._models_at = models_at
        self._batch: dict[float, tuple[int, Array]] = {}
        self.tried: list[float] = []  # in rising order
        self.rms: dict[float, float] = {}
        self.response: dict[float, tuple[Array, ...]] = {}  # of those that were tried alone

    def add(self, log_mu: Iterable[float]) -> bool:
        """Try those that are new, all at once; return whether there were any."""
        fresh = [each for each in dict.fromkeys(log_mu) if each not in self.rms]
        if not fresh:
            return False
        models = self._models_at(np.array([10**each for each in fresh]))
        misfits, responses = self._problem.tried(models)
        for row, (each, rms) in enumerate(zip(fresh, misfits.tolist(), strict=True)):
            self.rms[each], self._batch[each] = rms, (row, models)
        if len(fresh) == 1:
            self.response[fresh[0]] = tuple(each[0] for each in responses)
        self.tried = sorted(self.rms)
        return True

    def model(self, log_mu: float) -> Array:
        row, models = self._batch[log_mu]
        return models[row]

    def leader(self, target: float) -> float:
        """The largest that reaches `target`; failing that, the one of least misfit."""
        falling = self.tried[::-1]
        for log_mu in falling:
            if self.rms[log_mu] <= target * _SLACK:
                return log_mu
        return min(falling, key=self.rms.__getitem__)

    def find_minimum(self, target: float, tolerance: float) -> None:
        """Try where the curve through the trials is lowest. In a steep valley, halve gaps first.

        A trial that reaches `target` ends the search.
        """
        while True:
            best = self.leader(target)
            place = self.tried.index(best)
            if self.rms[best] <= target * _SLACK or not 0 < place < len(self.tried) - 1:
                return
            left, _, right = self.tried[place - 1 : place + 2]
            is_gentle = max(self.rms[left], self.rms[right]) < _GENTLE * self.rms[best]
            wide = [x for x in (left, right) if abs(x - best) > _CURVE_GAIN * tolerance]
            if is_gentle or not self.add((x + best) / 2 for x in wide):
                break
        curve = self._curve_through(self.tried[max(place - 2, 0) : place + 3])
        steps = math.ceil((right - left) / tolerance) + 1
        self.add([min((left + (right - left) * i / steps for i in range(1, steps)), key=curve)])

    def find_target(self, target: float, tolerance: float) -> float:
        """The leader, moved onto `target` if there are trials on both sides of that.

        The misfit is usually so smooth that interpolation lands on it in a step or two. Where
        that fails, Brent's method takes over.
        """

        def excess(log_mu: float) -> float:
            if log_mu not in self.rms:
                self.add([log_mu])
            over = min(self.rms[log_mu], _OUT_OF_RANGE) - target
            return over if abs(over) > _NEAR_ENOUGH * target else 0.0

        leader = self.leader(target)
        place = self.tried.index(leader) - (excess(leader) > 0)
        if excess(leader) == 0 or not 0 <= place < len(self.tried) - 1:
            return leader
        low, high = self.tried[place : place + 2]
        if excess(low) >= 0:
            return leader
        for _ in range(_GUESSES):
            guess = self._interpolated(target, low, high)
            if guess - low < tolerance and excess(low) > -tolerance * target:
                return low
            over = excess(guess)
            if over == 0 or (high - guess < tolerance and self.rms[guess] <= target * _SLACK):
                return guess
            low, high = (guess, high) if over < 0 else (low, guess)
        root = brentq(excess, low, high, xtol=tolerance)
        return root if self.rms[root] <= target * _SLACK else self.leader(target)

    def _interpolated(self, target: float, low: float, high: float) -> float:
        """Where the curve through the trials meets `target`, between `low` and `high`."""
        if not math.isfinite(self.rms[high]):
            return (low + high) / 2
        place = self.tried.index(low)
        curve = self._curve_through(self.tried[max(place - 1, 0) : place + 3])
        wanted = math.log(target)
        below, above = curve(low) - wanted, curve(high) - wanted
        for _ in range(_CHORDS):
            guess = low - below * (high - low) / (above - below)
            over = curve(guess) - wanted
            if abs(over) < _NEAR_ENOUGH / 10:
                break
            # Anderson and Björck's weight, on the end that stays, makes the chords close in fast.
            if over < 0:
                low, below, above = guess, over, above * max(1 - over / below, 0.1)
            else:
                high, above, below = guess, over, below * max(1 - over / above, 0.1)
        return guess

    def _curve_through(self, tried: list[float]) -> Callable[[float], float]:
        """ln rms, as Newton's polynomial through these trials."""
        nodes = [x for x in tried if self.rms[x] < math.inf]
        terms = [math.log(max(self.rms[x], _TINY)) for x in nodes]
        for order in range(1, len(nodes)):
            for i in range(len(nodes) - 1, order - 1, -1):
                terms[i] = (terms[i] - terms[i - 1]) / (nodes[i] - nodes[i - order])
        inwards = list(zip(nodes, terms, strict=True))[::-1]

        def curve(x: float) -> float:
            total = 0.0
            for node, term in inwards:
                total = term + (x - node) * total
            return total

        return curve
