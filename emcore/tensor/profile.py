"""A profile whose strike is taken from its data, or else checked against them."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Literal

from emcore.checks import InputError
from emcore.field.line import ProfileData, check_site, profile_data
from emcore.field.site import Site
from emcore.tensor.strike import estimate_strike


def profile_on_strike(
    sites: Sequence[Site], *, strike: float | Literal["auto"] | None = None, **keywords: Any
) -> ProfileData:
    """`profile_data`, with a warning if the data disagree with the strike in use."""
    if strike == "auto":
        return _on_their_own_strike([check_site(site) for site in sites], keywords)
    data = profile_data(sites, strike=strike, **keywords)
    with suppress(InputError):  # data with no full tensor have no opinion
        if warning := estimate_strike(sites).disagreement(data.strike):
            return data.warned(f"{warning} Set the strike, or take it from the data.")
    return data


def _on_their_own_strike(sites: Sequence[Site], keywords: dict[str, Any]) -> ProfileData:
    found = estimate_strike(sites)
    finding = " ".join(found.sentences())
    if not found.is_preferred:
        return profile_data(sites, **keywords).warned(f"{finding} The default strike is used.")
    data = profile_data(sites, strike=round(found.degrees, 1), **keywords)
    first = data.notes[0].replace("as given", "as the data give it")
    data.notes = (first, finding, *data.notes[1:])
    for warning in found.warnings():
        data = data.warned(warning)
    return data
