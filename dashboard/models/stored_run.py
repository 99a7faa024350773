"""Checks on a stored 2-D run, so that damage is refused on opening, and not met in a report."""

import json
from typing import Any

from emcore.checks import check_range
from emcore.io.limits import MAX_VALUES

_OF_SETTINGS = (
    "layers",
    "top",
    "bottom",
    "preferred",
    "preferred_weight",
    "cull",
    "horizontal_weight",
)
_OF_A_SITE = "lat", "lon", "x_m", "y_m", "elevation_m", "rms"
_LARGEST = 1e30


def is_too_large(summary: dict[str, Any]) -> bool:
    blocks = (len(summary["y_edges_m"]) - 1) * (len(summary["depth_edges_m"]) - 1)
    return max(blocks, len(summary["response"][0]["y_m"])) > MAX_VALUES


def check_summary(summary: dict[str, Any]) -> None:
    """Of the parts that only reports and downloads read. Any error means damage."""
    json.dumps(summary, allow_nan=False)
    sentences = [*_as_list(summary["notes"]), *_as_list(summary.get("warnings", []))]
    stations = [site["station"] for site in summary.get("sites", [])]
    for words in (summary["message"], summary["method"], *sentences, *stations):
        if not isinstance(words, str):
            raise TypeError(words)
    numbers = _numbers_of(summary["settings"])
    for site in summary.get("sites", []):
        numbers += [site["distance_m"], *(site[key] for key in _OF_A_SITE if site[key] is not None)]
    for number in numbers:
        check_range(number, "a stored number", -_LARGEST, _LARGEST)


def _numbers_of(settings: dict[str, Any]) -> list[Any]:
    numbers = [settings[name] for name in _OF_SETTINGS if settings.get(name) is not None]
    if settings["target"] != "auto":
        numbers.append(settings["target"])
    if isinstance(settings.get("start"), int | float):  # or else it was an earth
        numbers.append(settings["start"])
    return numbers + _as_list(settings.get("breaks", []))


def _as_list(value: Any) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise TypeError(value)
    return list(value)
