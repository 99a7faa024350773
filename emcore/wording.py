"""Numbers and lists, as they are put in sentences."""

from collections import Counter
from collections.abc import Iterable, Sequence


def significant(value: float, figures: int = 3) -> float:
    """`value` rounded to this many significant figures."""
    return float(f"{value:.{figures}g}")


def counted(count: int, noun: str, plural: str = "") -> str:
    """Such as "1 site" or "3 sites"."""
    return f"1 {noun}" if count == 1 else f"{count} {plural or noun + 's'}"


def cut_short(words: str, most: int) -> str:
    """At most so many characters, of which the last shows if some are missing."""
    return words if len(words) <= most else words[: most - 1] + "…"


def listed(names: Sequence[str], most: int = 12) -> str:
    """Such as "A, B, C and 4 more"."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def with_and(items: Sequence[str]) -> str:
    """Such as "A, B and C"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def m_or_km(metres: float, figures: int = 2) -> str:
    """Such as "120 m" or "1.2 km"."""
    rounded = significant(metres, figures)
    return f"{rounded / 1e3:g} km" if rounded >= 1e3 else f"{rounded:g} m"


def capitalised(words: str) -> str:
    """As the start of a sentence. `str.capitalize` would also turn "Ex" into "ex"."""
    return words[:1].upper() + words[1:]


def told_apart(names: Iterable[str]) -> list[str]:
    """With a number after each repeat: "A", "B", "A (2)"."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct
