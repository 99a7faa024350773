"""What the headings of a table of logs mean."""

import re

from emcore.io.positions.headings import Role, role_of
from emcore.io.tables.units import UNITS
from emcore.io.tables.words import plain_words

_DEPTH = "(?:depth|profundidad|profondeur|tiefe)"
_ROLES = {
    "name": r"(?:bore(?:hole)?|bh|(?:drill)?hole|well|log|pozo|forage|bohrung)(?:name|id|no)?",
    "top": rf"{_DEPTH}?(?:to)?(?:top|from|desde|von){_DEPTH}?",
    "bottom": rf"{_DEPTH}?(?:to)?(?:bottom|base|to|hasta|bis){_DEPTH}?|(?:water|lake)?{_DEPTH}",
    "thickness": "thickness|espesor|epaisseur",
    "resistivity": "resistivity|rho|res",
    "lithology": r"lith\w*|lito\w*|geology|formation|material|rock(?:type)?|soil(?:type)?|strata",
    "label": "label|description|unit",
}
_BELOW_GROUND = re.compile(r"\b(m|ft)?b(?:gl|gs)\b|\bbelow (?:ground|surface)(?: level)?\b")


def log_role_of(heading: str) -> Role | None:
    """As `role_of`. The scale brings a depth to m, or a resistivity to Ω·m."""
    words = _BELOW_GROUND.sub(r"\1", plain_words(heading[:80])).split()
    for count in range(len(words), 0, -1):
        stem, unit = "".join(words[:count]), "".join(words[count:])
        role = next((name for name in _ROLES if re.fullmatch(_ROLES[name], stem)), None)
        if role in ("top", "bottom", "thickness", "resistivity"):
            units = UNITS["rho" if role == "resistivity" else "offset"]
            return Role(role, units.get(unit) if unit else 1.0)
        if role and (not unit or role == "lithology"):
            return Role(role)
    return role_of(heading)


def _roles(headings: list[str]) -> set[str]:
    return {role.name for heading in headings if (role := log_role_of(heading))}


def heads_logs(headings: list[str]) -> bool:
    return len(headings) > 1 and bool(_roles(headings) & {"bottom", "thickness"})


def heads_only_logs(headings: list[str]) -> bool:
    """A table of sites may have a depth too, but not a top or a lithology beside it."""
    return heads_logs(headings) and bool(_roles(headings) & {"top", "lithology"})
