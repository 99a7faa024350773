"""A sweep's settings as a page shows them: by their labels, and in per cent.

A scenario, `--vary` and a sweep's files keep their names and fractions.
"""

from typing import Any

import param

from dashboard.models import settings
from dashboard.models.scenario import Scenario
from emcore import InputError


def choices(scenario: Scenario, name: str) -> dict[str, str]:
    """The label of each word that this setting takes. A number has none."""
    try:
        parameter = settings.parameter_of(scenario, name)
    except InputError:  # such as a sounding, or a layer that has gone
        return {}
    if isinstance(parameter, param.Boolean):
        return {"false": "Off", "true": "On"}
    names = getattr(parameter, "names", {})
    return {str(value).lower(): label for label, value in names.items()}


def value_label(scenario: Scenario, name: str, value: Any) -> str:
    if name in settings.FRACTIONS:
        return f"{100 * value:g} %"
    if labels := choices(scenario, name):
        return labels.get(str(value).lower(), str(value))
    return f"{value:g}" if isinstance(value, float) else str(value)


def shown_numbers(name: str, stored: str) -> str:
    return _scaled(stored, 100) if name in settings.FRACTIONS else stored


def stored_numbers(name: str, typed: str) -> str:
    if name not in settings.FRACTIONS:
        return typed
    try:
        percents = _numbers(typed.replace("%", ""))
    except ValueError:
        raise InputError(f"give numbers with commas between them, not {typed[:40]!r}") from None
    if wrong := [percent for percent in percents if not 0 <= percent <= 100]:
        raise InputError(f"give values from 0 to 100 %, not {wrong[0]:g}")
    return _scaled(typed.replace("%", ""), 0.01)


def relabelled(scenario: Scenario, error: InputError) -> InputError:
    """A refusal that opens with a setting's name gets its label instead."""
    name, _, rest = str(error).partition(" ")
    label = settings.labels(scenario).get(name)
    return InputError(f"“{label}” {rest}") if label else error


def _numbers(words: str) -> list[float]:
    return [float(word) for word in words.split(",")]


def _scaled(words: str, factor: float) -> str:
    """What is not a list of numbers stays as it is, for the sweep to refuse."""
    try:
        return ", ".join(f"{factor * number:.12g}" for number in _numbers(words))
    except ValueError:
        return words
