"""What else to try with an MT site: other units, other signs, another component."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from emcore.field import mt_signs, polarity
from emcore.field.conventions import REVERSALS, SIGNS, UNITS
from emcore.field.remedies import Remedy
from emcore.wording import capitalised

if TYPE_CHECKING:
    from emcore.field.mt import MTSite

_CURVES = {"determinant": "the determinant", "xy": "Zxy", "yx": "Zyx", "average": "the average"}


def other_units(site: "MTSite") -> list[Remedy]:
    if not site.units:
        return []
    return [
        Remedy(
            cause="units",
            suspicion=f"The impedances may be in {unit.label}, not {UNITS[site.units].label}.",
            action=f"Read them in {unit.label}",
            settings={"units": name},
        )
        for name, unit in UNITS.items()
        if name != site.units
    ]


def other_signs(site: "MTSite") -> list[Remedy]:
    """The settings that bring the phases nearer to a layered earth's, if there are any."""
    present = site.standardised().impedance
    sign = site.sign or ("-" if polarity.is_conjugated(mt_signs.evidence(site)) else "+")
    remedies = []
    for name in SIGNS:
        settings: dict[str, Any] = {} if name == sign else {"sign": name}
        signed = site.assuming(sign=name)
        if settings and not polarity.leans_positive(mt_signs.evidence(signed)):
            continue
        fields = mt_signs.suspected_fields(signed)
        reverse = next(key for key, own in REVERSALS.items() if set(own) == fields)
        wanted = replace(signed, reverse=reverse).standardised()
        if _is_same(wanted.impedance, present) or polarity.is_mirrored(mt_signs.evidence(wanted)):
            continue
        if not _is_same(wanted.impedance, site.assuming(**settings).standardised().impedance):
            settings["reverse"] = reverse
        remedies.append(_sign_remedy(settings))
    return remedies


def other_components(site: "MTSite", component: str) -> list[Remedy]:
    evidence = mt_signs.evidence(site.standardised())
    if component == "determinant" and polarity.is_mirrored(evidence):
        cause = "negative determinant"
        suspicion = (
            "The determinant is negative, as strong distortion or a wrongly laid channel makes it."
        )
    else:
        cause = "not 1-D"
        suspicion = f"No layered earth explains {_CURVES[component]}: it is 2-D or 3-D, or noisy."
    return [
        Remedy(cause, suspicion, f"Use {_CURVES[other]}", {"component": other})
        for other in ("determinant", "xy", "yx")
        if other != component and site.has_components
    ]


def _sign_remedy(settings: dict[str, str]) -> Remedy:
    suspicions, actions = [], []
    if "sign" in settings:
        suspicions.append(f"The phases may be those of {SIGNS[settings['sign']]}.")
        actions.append(f"take time as {SIGNS[settings['sign']]}")
    if fields := " and ".join(REVERSALS[settings.get("reverse", "none")]):
        suspicions.append(f"{fields} may have been laid out backwards.")
        actions.append(f"reverse {fields}")
    elif "reverse" in settings:
        suspicions.append("The electric fields may be right as the file has them.")
        actions.append("reverse no field")
    return Remedy(
        cause="sign" if "sign" in settings else "reversal",
        suspicion=" ".join(suspicions),
        action=capitalised(", and ".join(actions)),
        settings=settings,
    )


def _is_same(first: np.ndarray, second: np.ndarray) -> bool:
    return np.array_equal(first, second, equal_nan=True)
