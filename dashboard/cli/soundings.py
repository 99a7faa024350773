"""Which soundings `emscope invert` and `emscope sample` take, and how."""

from typing import TYPE_CHECKING, Any

import emcore
from dashboard.cli.inputs import Inputs, SiteFile
from dashboard.cli.output import warn

if TYPE_CHECKING:
    from emcore.field.site import Site


def named_sites(file: SiteFile, names: list[str]) -> "list[Site]":
    """By station; a scenario's sites also go by their names in its project."""
    labels = file.names or [site.station for site in file.sites]
    pairs = zip(file.sites, labels, strict=True)
    return [site for site, label in pairs if site.station in names or label in names]


def joint_soundings(
    inputs: Inputs, names: list[str], choices: dict[str, Any]
) -> "tuple[list[emcore.Data], list[Site]]":
    """Of each file its named sites, or else its first. Of a scenario, the Occam page's data.

    With the data come the sites that gave them. Examples and synthetic data have none.
    """
    sites: list[Site] = []
    scenario, datasets = inputs.scenario, []
    if scenario and scenario.data.source != "files" and not names:
        warn("The scenario's Occam page shows an example or synthetic data, and those are taken.")
        if (floor := choices["floor"]) is not None:
            scenario.data.change(own_floor=True, floor_percent=100 * floor)
        datasets += scenario.datasets()
        files = inputs.read(lambda _: [])
    else:
        files = inputs.read(None if names else lambda saved: saved.data.chosen)
    held = [name for file in files for name in (*(s.station for s in file.sites), *file.names)]
    if files and (absent := [name for name in names if name not in held]):
        listed = ", ".join(dict.fromkeys(held))
        raise emcore.InputError(f"there is no site {absent[0]!r}, only {listed}")
    for file in files:
        with inputs.going_on(file.path.name):
            for site, data in _soundings_of(file, names, choices):
                sites.append(site)
                datasets.append(data)
    inputs.require(datasets)
    return datasets, sites


def sounding_of(site: "Site", choices: dict[str, Any], is_saved: bool) -> "emcore.Data":
    """A site of a saved scenario is taken as its pages take it."""
    if not is_saved:
        return site.sounding(**choices)
    from dashboard.models.data_choice import project_sounding

    return project_sounding(site, choices)


def saved_choices(scenario: Any) -> dict[str, Any]:
    """The Occam page's component, rotation and floor."""
    return scenario.data.choices() if scenario else {}


def _soundings_of(
    file: SiteFile, names: list[str], choices: dict[str, Any]
) -> "list[tuple[Site, emcore.Data]]":
    if file.names:
        sites = named_sites(file, names) if names else file.sites
        return [(site, sounding_of(site, choices, is_saved=True)) for site in sites]
    stations = [site.station for site in file.sites]
    named = [file.sites[stations.index(name)] for name in names if name in stations]
    if not named:
        return [(file.sites[0], emcore.sounding(file.sites, **choices))]
    return [(site, site.sounding(**choices)) for site in named]
