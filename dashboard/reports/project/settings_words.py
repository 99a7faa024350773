"""An inversion's settings, in sentences."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dashboard.reports.numbers import number
from emcore import Data, data_form
from emcore.inversion.line.settings import LineSettings

HOW_TO_READ = (
    "Depths are in metres below the ground at the site, or below the seafloor where there is a "
    "sea. The last layer has no bottom.",
    "The smaller figures under a value are its 95 % range: how far it can move, with the other "
    "values free to follow, while the model still fits the data. The ranges take flat layers, and "
    "their number, as right. Where the fit is worse than the errors allow, they are widened to "
    "match. “At least” and “at most” mean that the data set no limit on the other side.",
    "A sounding cannot tell apart layers that are thin or alike, so one layer of a table may stand "
    "for several. Its depths are then less certain than their ranges say.",
    "Conductance is a layer's thickness over its resistivity, and transverse resistance is their "
    "product. The data often fix one of these for a thin layer, even when they fix neither its "
    "thickness nor its resistivity.",
    "The rms misfit is the typical difference between the data and the model's response, in units "
    "of the data's errors. A value near 1 fits the data as well as they deserve.",
    "Labels are the author's interpretation. They do not come from the inversion.",
)


def inversion_sentences(settings: Mapping[str, Any], data: Sequence[Data]) -> Iterator[str]:
    """From the keywords of `occam`, of which any may be missing."""
    target = settings.get("target", 1)
    aim = "1, lowered until the residuals followed no trend" if target == "auto" else f"{target:g}"
    measure = "absolute" if settings.get("norm") == "l1" else "squared"
    changes = "second differences" if settings.get("order") == 2 else "changes"
    yield (
        f"The model sought was the one with the least sum of {measure} {changes} of log "
        f"resistivity that fits to an rms misfit of {aim}."
    )
    label = data_form(settings.get("form", "log")).label
    if not any(each.survey.is_complex for each in data):
        label = label.removesuffix(" and phase")
    yield f"Data and response were compared as {label[0].lower()}{label[1:]}."
    if isinstance(settings.get("start"), int | float):
        yield f"The search began from uniform ground of {number(settings['start'])} Ω·m."
    if settings.get("correct_target"):
        yield "The target was corrected for the bias of that form."
    if settings.get("layers") and settings.get("top") and settings.get("bottom"):
        depths = f"from {number(settings['top'])} to {number(settings['bottom'])} m"
        yield f"It had {settings['layers']} layers, with interfaces {depths}."
    if settings.get("breaks"):
        yield f"It was free to jump at {', '.join(map(number, settings['breaks']))} m."
    if settings.get("preferred"):
        weight = f"with a weight of {settings.get('preferred_weight', 0.01):g}"
        yield f"It was drawn towards {number(settings['preferred'])} Ω·m, {weight}."
    if settings.get("cull"):
        yield f"Data with an error above {100 * settings['cull']:g} % were left out."
    if settings.get("robust"):
        yield "Data that stood far from a fit to the rest were given less weight."
    if settings.get("shifts"):
        yield "Shifts in the level of apparent resistivity were solved for too."


def sounding_sentences(
    settings: Mapping[str, Any], data: Sequence[Data], counts: Mapping[str, int]
) -> list[str]:
    """`counts` are the numbers of layers that the user chose, by site."""
    said = [
        "Each sounding was inverted alone. Occam's inversion (Constable, Parker & Constable, "
        "1987) first found a model of many thin layers.",
        *inversion_sentences(settings, data),
        "Marquardt's method then fitted a few layers, from many starts drawn from that model. "
        "Their number is the least that reaches the same misfit; or if none does, the one that "
        "the Bayesian information criterion prefers. "
        "A layer that gains no more than noise would is left out.",
    ]
    if counts:
        chosen = ", ".join(f"{count} at {site}" for site, count in counts.items())
        said.append(f"The author chose the number instead: {chosen}.")
    return said


def line_sentences(settings: LineSettings, data: Sequence[Data]) -> list[str]:
    said = ["The soundings were inverted for flat layers under each site."]
    if settings.lateral:
        spacing = "the median spacing" if settings.spacing is None else f"{settings.spacing:g} m"
        said.append(
            f"Neighbours were tied at equal {settings.tie}, with a lateral weight of "
            f"{settings.lateral:g} at {spacing}, and less where they lie further apart."
        )
    else:
        said.append("Each was fitted alone, with no tie to its neighbours.")
    keywords = vars(settings) | {"norm": settings.for_occam().norm}
    aim, *rest = inversion_sentences(keywords, data)
    if settings.model == "layers":
        aim = (
            "Each site has the same few layers, whose thicknesses were solved for too. "
            f"The target was an rms misfit of {settings.target:g}."
        )
    return [*said, aim, *rest]
