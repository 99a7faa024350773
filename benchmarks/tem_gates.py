"""How often the verdicts on a TEM file's gates are wrong, on soundings whose truth is known.

    python benchmarks/tem_gates.py [SOUNDINGS]

Each sounding has a random earth, loop, ramp and noise. Faults are then put in: ringing, clipping,
and a polarisable part that falls more slowly than the decay and is of the opposite sign. Apart
from those, a tail that falls as 1/t is added, and a second moment is given a wrong gain.
"""

import sys
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

import emcore
from emcore.checks import Array
from emcore.field.tem.moment import Moment, Receiver
from emcore.field.tem.site import TEMSite

GOOD, NOISE = 5, 1  # a gate is good above, and noise below, this ratio of true value to error


def random_earth(random: np.random.Generator) -> emcore.LayeredEarth:
    layers = random.integers(1, 6)
    return emcore.LayeredEarth(
        10 ** random.uniform(0, 3, layers), 10 ** random.uniform(0.5, 2, layers - 1)
    )


def clean_moment(
    random: np.random.Generator, receiver: Receiver, earth: emcore.LayeredEarth
) -> Moment:
    """With the true values."""
    side = 10 ** random.uniform(1, 2.3)
    ramp = side * 10 ** random.uniform(-7.3, -6)
    first = ramp * random.uniform(0.5, 3) + 2e-6
    time = first * 10 ** np.arange(0, random.uniform(2, 3), 1 / random.choice([7, 10, 14]))
    receiver = (side * random.uniform(0.8, 3), 0.0) if receiver == "offset" else receiver
    moment = Moment(
        time=time,
        values=time,
        error=time,
        loop=(side, side),
        receiver=receiver,
        ramp=ramp,
        time_zero="end",
    )
    true = moment.survey().predict(earth)
    # The noise meets the decay somewhere in its second half, or beyond its end.
    meets = random.integers(time.size // 2, time.size)
    level = abs(true[meets]) * 10 ** random.uniform(-1.5, 0)
    error = np.hypot(level * (time / time[meets]) ** -0.5, random.uniform(0.002, 0.02) * true)
    return replace(moment, values=true, error=error)


def verdicts(
    moment: Moment, values: Array, random: np.random.Generator, has_errors: bool = True
) -> tuple[Array, bool]:
    noisy = values + moment.error * random.standard_normal(values.size)
    error = moment.error if has_errors else np.full(values.size, np.nan)
    site = TEMSite(station="", moments=(replace(moment, values=noisy, error=error),))
    return site.set_aside(), any("polarisation" in note for note in site.assumptions())


def study(count: int, seed: int = 0) -> dict[str, tuple[int, int]]:
    """For each question, how many times it came out so, and of how many."""
    random, hits, totals = np.random.default_rng(seed), Counter(), Counter()

    def tally(question: str, outcomes: Array | bool) -> None:
        hits[question] += int(np.sum(outcomes))
        totals[question] += np.size(outcomes)

    for index in range(count):
        receiver = [(0.0, 0.0), "coincident", "offset"][index % 3]
        moment = clean_moment(random, receiver, random_earth(random))
        true, time = moment.values, moment.time
        ratio = np.abs(true) / moment.error
        for errors, has_errors in ("with errors", True), ("without errors", False):
            aside, claims = verdicts(moment, true, random, has_errors)
            tally(f"good gates set aside, {errors}", aside[ratio > GOOD])
            tally(f"gates of noise kept, {errors}", ~aside[(ratio < NOISE) & (time > time[9])])
            tally(f"IP claimed falsely, {errors}", claims)
        if receiver == "offset":
            continue
        since = time / time[0]
        ringing = 3 * true[0] * np.exp((1 - since) / random.uniform(0.2, 0.6))
        ringing *= np.cos(random.uniform(5, 12) * since + random.uniform(0, 7))
        aside, claims = verdicts(moment, true + ringing, random)
        tally("gates kept that ring by over 20 %", ~aside[np.abs(ringing) > 0.2 * true])
        tally("IP claimed of ringing", claims)
        limit = true[random.integers(2, 6)]
        aside, _ = verdicts(
            replace(moment, error=moment.error * (true < limit)), np.fmin(true, limit), random
        )
        tally("clipped gates kept", ~aside[true > limit])
        crossing = random.integers(time.size // 3, time.size)
        polarised = true - true[crossing] * (time / time[crossing]) ** -random.uniform(0.5, 1.2)
        if polarised[0] > 0 and (polarised < -GOOD * moment.error).sum() >= 2:
            for errors, has_errors in ("with errors", True), ("without errors", False):
                claims = verdicts(moment, polarised, random, has_errors)[1]
                tally(f"IP missed that turns two good gates negative, {errors}", not claims)
        if polarised[0] > 0 and (np.abs(polarised / true - 1)[ratio > GOOD] > 0.2).any():
            claims = verdicts(moment, polarised, random)[1]
            tally("IP missed that lowers a good gate by 20 %", not claims)
    return {question: (hits[question], totals[question]) for question in sorted(totals)}


def warns(words: str, random: np.random.Generator, *moments: Moment) -> bool:
    noisy = [
        replace(each, values=each.values + each.error * random.standard_normal(each.time.size))
        for each in moments
    ]
    return words in " ".join(TEMSite(station="", moments=tuple(noisy)).assumptions())


def high_moment(low: Moment, earth: emcore.LayeredEarth, random: np.random.Generator) -> Moment:
    """Later gates, a longer ramp, less noise, and a filter that the low moment lacks."""
    later = random.uniform(2, 8)
    high = replace(
        low,
        name="High",
        time=later * low.time,
        ramp=low.ramp * random.uniform(1, later),
        low_pass=((random.uniform(3e5, 1e6), 1),),
    )
    true = high.survey().predict(earth)
    return replace(high, values=true, error=np.abs(true * low.error / low.values))


def study_of_warnings(count: int, seed: int = 0) -> dict[str, tuple[int, int]]:
    random, wrong = np.random.default_rng(seed), defaultdict(list)
    for index in range(count):
        earth = random_earth(random)
        low = clean_moment(random, [(0.0, 0.0), "coincident", "offset"][index % 3], earth)
        high = high_moment(low, earth, random)
        wrong["sound moments said to disagree"].append(warns("disagree", random, low, high))
        for gain in 1.5, 2:
            off = replace(high, gain=random.choice([gain, 1 / gain]))
            wrong[f"a gain of {gain} missed"].append(not warns("disagree", random, low, off))
        if low.is_outside:
            continue
        wrong["tail claimed of a layered earth"].append(warns("1/t", random, low))
        last = np.flatnonzero(low.values > GOOD * low.error).max(initial=0)
        for size in 1, 3, 10:
            tail = size * low.values[last] * low.time[last] / low.time
            found = warns("1/t", random, replace(low, values=low.values + tail))
            wrong[f"tail missed that is {size} times the last good gate"].append(not found)
    return {question: (sum(each), len(each)) for question, each in wrong.items()}


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1500
    for question, (hit, total) in (study(count) | study_of_warnings(count)).items():
        print(f"{question:65} {hit:5} of {total:6}  {100 * hit / total:5.1f} %")
