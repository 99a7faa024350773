"""The user's labels for layers: taken from a table, and set against a model."""

from dashboard.models import Scenario
from dashboard.models.report import MOST_LAYERS, ReportChoice
from dashboard.reports.site_names import sites_called
from emcore import InputError
from emcore.io.layer_labels import parse_labels
from emcore.io.text import plain
from emcore.wording import counted, listed


def take_labels(scenario: Scenario, content: bytes, file: str) -> list[str]:
    """They replace those of the sites that the table names. Gives any cautions."""
    table, choice = parse_labels(content, file), scenario.report
    called = sites_called(scenario.project.current(), list(table.labels))
    if not called:
        raise InputError(f"{file}: no site is called {listed(list(table.labels), 5)}")
    labels, counts = dict(choice.labels), dict(choice.labelled_counts)
    for word, site in called.items():
        by_layer = table.labels[word]
        if max(by_layer) > MOST_LAYERS:
            raise InputError(f"{file}: {word} has more layers than the {MOST_LAYERS} allowed")
        labels[site] = [by_layer.get(layer + 1, "") for layer in range(max(by_layer))]
        counts.pop(site, None)
        if table.is_whole:
            counts[site] = max(by_layer)
    try:
        choice.change(labels=labels, labelled_counts=counts)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    said = [f"{file}: {note}" for note in table.notes]
    if unmatched := [plain(word) for word in table.labels if word not in called]:
        said.append(f"{file}: no one site is called {listed(unmatched)}.")
    return said


def labels_of(choice: ReportChoice, site: str, layer_count: int) -> tuple[list[str], str]:
    """One for each layer; and a caution if they were written for another model."""
    written = choice.labels.get(site, [])
    labels = (written + [""] * layer_count)[:layer_count]
    written_for = choice.labelled_counts.get(site, layer_count)
    cautions = []
    if any(written) and written_for != layer_count:
        cautions.append(
            f"The labels were written for a model of {counted(written_for, 'layer')}, "
            f"and this one has {layer_count}: check them."
        )
    cautions += [
        f"There is no layer {layer} for the label “{plain(label)}”."
        for layer, label in enumerate(written[layer_count:], layer_count + 1)
        if label
    ]
    return labels, " ".join(cautions)
