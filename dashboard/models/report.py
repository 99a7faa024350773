"""What the user adds to the project's report: its title, and words for the layers."""

from typing import Any

import param

from dashboard.models.base import Model
from emcore import InputError

MOST_LAYERS = 12
LONGEST_LABEL = 100
MOST_SITES = 5000
_LONGEST = {"title": 200, "author": 200, "remarks": 5000}


class ReportChoice(Model):
    """Sites go by their names in the project."""

    title = param.String("", label="Title")
    author = param.String("", label="Author")
    remarks = param.String("", label="Opening remarks", doc="Such as the aim, and what you found.")
    with_section = param.Boolean(True, label="Make a section from the soundings")
    left_out = param.List(
        [], item_type=str, doc="Sites whose soundings get no page, and stay out of that section."
    )
    layer_counts = param.Dict({}, doc="Site to its number of layers; else the fewest that fit.")
    labels = param.Dict({}, doc="Site to the labels of its layers, from the top down.")
    labelled_counts = param.Dict({}, doc="Site to the number of layers that it had when labelled.")

    def _check(self) -> None:
        for name, most in _LONGEST.items():
            _check_words(getattr(self, name), f"the {name}", most)
        lists = self.left_out, self.layer_counts, self.labels, self.labelled_counts
        if max(map(len, lists)) > MOST_SITES:
            raise InputError(f"a report can name at most {MOST_SITES} sites")
        for count in (*self.layer_counts.values(), *self.labelled_counts.values()):
            if type(count) is not int or not 1 <= count <= MOST_LAYERS:
                raise InputError(f"a model has from 1 to {MOST_LAYERS} layers, not {count!r:.20}")
        for labels in self.labels.values():
            if not isinstance(labels, list) or len(labels) > MOST_LAYERS:
                raise InputError(f"a site's labels must be a list of at most {MOST_LAYERS}")
            for label in labels:
                _check_words(label, "a label", LONGEST_LABEL)

    def set_label(self, site: str, layer: int, words: str, layer_count: int) -> None:
        """Of this `layer`, counted from 0, of a model of `layer_count` layers.

        The site's labels then count as written for that model, and any of deeper layers go.
        """
        labels = (self.labels.get(site, []) + [""] * layer_count)[:layer_count]
        labels[layer] = " ".join(words.split())
        self.change(
            labels=_with(self.labels, site, labels if any(labels) else None),
            labelled_counts=_with(self.labelled_counts, site, layer_count if any(labels) else None),
        )

    def forget_sites(self) -> None:
        """Or another file of the same name would get their labels."""
        self.change(left_out=[], layer_counts={}, labels={}, labelled_counts={})

    def set_layer_count(self, site: str, count: int | None) -> None:
        self.change(layer_counts=_with(self.layer_counts, site, count))

    def set_left_out(self, site: str, is_left_out: bool) -> None:
        others = [name for name in self.left_out if name != site]
        self.change(left_out=[*others, site] if is_left_out else others)


def _with(by_site: dict[str, Any], site: str, value: Any) -> dict[str, Any]:
    """None takes the site out."""
    return {name: each for name, each in (by_site | {site: value}).items() if each is not None}


def _check_words(words: Any, name: str, most: int) -> None:
    if not isinstance(words, str) or len(words) > most:
        raise InputError(f"{name} must be text of at most {most} characters")
    if any("\ud800" <= letter <= "\udfff" for letter in words):
        raise InputError(f"{name} has a damaged character")
