"""A profile whose strike is taken from its data, or else checked against them."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal

from emcore.checks import InputError
from emcore.field.profile import ProfileData, check_site, profile_data
from emcore.field.site import Site
from emcore.tensor.strike import Strike, estimate_strike


def profile_on_strike(
    sites: Sequence[Site],
    *,
    strike: float | Literal["auto"] | None = None,
    periods: tuple[float, float] = (0, math.inf),
    **keywords: Any,
) -> ProfileData:
    """`profile_data`, with a warning if the data at these `periods` disagree with the strike."""
    make = partial(profile_data, sites, periods=periods, **keywords)
    if strike == "auto":
        found = estimate_strike([check_site(site) for site in sites], periods=periods)
        return _warned(_on_their_own_strike(found, make), found.warnings())
    data = make(strike=strike)
    try:
        found = estimate_strike(sites, periods=periods)
    except InputError:  # data with no full tensor have no opinion
        return data
    if warning := found.disagreement(data.strike):
        advice = (
            "Set the strike, or take it from the data."
            if found.is_preferred
            else "Keep to a band of periods that has one strike."
        )
        data = data.warned(f"{warning} {advice}")
    return _warned(data, found.three_d_warnings())


def _on_their_own_strike(found: Strike, make: Callable[..., ProfileData]) -> ProfileData:
    finding = " ".join(found.sentences())
    if not found.is_preferred:
        return make().warned(f"{finding} The default strike is used.")
    data = make(strike=round(found.degrees, 1))
    first = data.notes[0].replace("as given", "as the data give it")
    data.notes = (first, finding, *data.notes[1:])
    return data


def _warned(data: ProfileData, warnings: list[str]) -> ProfileData:
    for warning in warnings:
        data = data.warned(warning)
    return data
