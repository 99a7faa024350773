"""The layout of a USF file: soundings of sweeps, each with its keys and its columns."""

import re
from dataclasses import dataclass, field

import numpy as np

from emcore.checks import Array, InputError
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.scan import Lines, number_or_nan
from emcore.io.limits import MAX_GATES, MAX_KEYS, MAX_SITES, MAX_SWEEPS, check_count

_OPENS_A_SOUNDING = {"ARRAY", "SOUNDING_NAME", "SOUNDING_NUMBER", "SWEEPS"}


@dataclass
class Sweep:
    """`keys` include those of its sounding and of the file. `line` is that of its headings."""

    keys: dict[str, str]
    line: int
    columns: dict[str, Array] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)

    def numbers(self, key: str) -> list[float]:
        """The key's numbers; none if it is absent, or holds the file's dummy."""
        words = _words(self.keys.get(key, ""))
        if any(_is_dummy(word, self.keys) for word in words):
            return []
        values = [number_or_nan(word) for word in words]
        if not np.isfinite(values).all():
            raise self.error(f"{key} should be numbers, not {self.keys[key][:40]!r}")
        return values

    def number(self, key: str, default: float = 0.0) -> float:
        values = self.numbers(key)
        if len(values) > 1:
            raise self.error(f"{key} should be one number, not {self.keys[key][:40]!r}")
        return values[0] if values else default

    def error(self, problem: str) -> InputError:
        return InputError(f"the sweep at line {self.line}: {problem}")


def soundings_in(text: list[str], bad: BadValues) -> list[list[Sweep]]:
    lines = Lines(text)
    soundings: list[list[Sweep]] = []
    of_file: dict[str, str] = {}
    of_sounding: dict[str, str] = {}
    while lines:
        keys = _keys(lines, of_file)
        if not lines and not keys:
            break
        names = list(keys)
        before_sweep = names[: names.index("SWEEP_NUMBER")] if "SWEEP_NUMBER" in keys else names
        is_renamed = any(
            keys.get(key, name) != name
            for key in ("SOUNDING_NAME", "SOUNDING_NUMBER")
            if soundings and (name := soundings[-1][0].keys.get(key))
        )
        if not soundings or is_renamed or _OPENS_A_SOUNDING.intersection(before_sweep):
            of_sounding = {name: keys[name] for name in before_sweep}
            soundings.append([])
            check_count(len(soundings), MAX_SITES, "sites")
        soundings[-1].append(_sweep(lines, of_file | of_sounding | keys, bad))
        check_count(len(soundings[-1]), MAX_SWEEPS, "sweeps in one sounding")
    if len(soundings) < number_or_nan(of_file.get("SOUNDINGS", "")):
        stated = of_file["SOUNDINGS"][:20]
        raise InputError(f"{len(soundings)} of {stated} soundings are there. Is the file cut off?")
    return soundings


def _keys(lines: Lines, of_file: dict[str, str]) -> dict[str, str]:
    """The keys up to the next row of headings. The file's own go into `of_file`."""
    keys: dict[str, str] = {}
    while lines and not re.search(r"^[^/!].*\bVOLTAGE\b", lines.peek()[:500], re.I):
        line = lines.take()
        key, has_value, value = line.lstrip("/").partition(":")
        if line.startswith("/") and has_value:
            (of_file if line.startswith("//") else keys)[key.strip().upper()] = value.strip(' \t"')
            check_count(len(keys) + len(of_file), MAX_KEYS, "keys in a header")
        elif keys and not line.startswith(("/", "!")):
            raise lines.error("headings with TIME and VOLTAGE should come before this")
    return keys


def _sweep(lines: Lines, keys: dict[str, str], bad: BadValues) -> Sweep:
    names = _words(lines.take("a sweep's headings").upper())
    sweep = Sweep(keys, lines.line)
    rows = []
    if "TIME" not in names or "VOLTAGE" not in names or len(set(names)) < len(names):
        raise lines.error("the headings need TIME and VOLTAGE, and each heading only once")
    count = 0
    while lines and not lines.peek().startswith("/"):
        if (line := lines.take()).startswith("!"):
            continue
        words, count = _words(line), count + 1
        check_count(count, MAX_GATES, "gates")
        if len(words) != len(names) and not lines:
            raise lines.error(
                f"{len(words)} of {len(names)} values are there. Is the file cut off?"
            )
        if len(words) != len(names):
            bad.lost_row(lines.line, f"there are {len(words)} values under {len(names)} headings")
        elif np.isnan(number_or_nan(words[names.index("TIME")])):
            bad.lost_row(lines.line, "the time is not a number")
        else:
            rows.append(
                [np.nan if _is_dummy(w, keys) else bad.number(w, lines.line) for w in words]
            )
            sweep.lines.append(lines.line)
    if not lines and count < sweep.number("POINTS"):
        raise lines.error(f"{count} of {keys['POINTS']} gates are there. Is the file cut off?")
    bad.check_some_left(bool(rows))
    sweep.columns = dict(zip(names, np.reshape(rows, (-1, len(names))).T, strict=True))
    return sweep


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _is_dummy(word: str, keys: dict[str, str]) -> bool:
    dummy = keys.get("DUMMY", "")
    return word.lower() == dummy.lower() or (bool(dummy) and _equal(word, dummy))


def _equal(word: str, dummy: str) -> bool:
    return dummy[-1].isdigit() and number_or_nan(word) == number_or_nan(dummy)
