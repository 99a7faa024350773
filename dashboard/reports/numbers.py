"""Very large and very small numbers in plain text, which needs no typesetting."""

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def with_power(value: float) -> str:
    """Such as 10⁻⁵ or 2.5×10⁸."""
    digits, power = f"{value:.5e}".split("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return f"{factor}10{str(int(power)).translate(_RAISED)}"
