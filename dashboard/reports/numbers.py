"""Numbers in plain text, which needs no typesetting."""

import math

from emcore.wording import significant

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def with_power(value: float) -> str:
    """Such as 10⁻⁵ or 2.5×10⁸."""
    digits, power = f"{value:.5e}".split("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return f"{factor}10{str(int(power)).translate(_RAISED)}"


def number(value: float, figures: int = 3) -> str:
    """Empty for NaN. Long numbers have narrow spaces between their thousands."""
    if math.isnan(value):
        return ""
    value = significant(value, figures)
    if value and not 1e-4 <= abs(value) < 1e7:
        return with_power(value)
    return f"{value:,.0f}".replace(",", "\u202f") if abs(value) >= 1e4 else f"{value:g}"
