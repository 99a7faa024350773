"""Between a click, which gives an index, and the project's masks, which name their datum."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from emcore import Datum, InputError, Project
from emcore.field.site import Site


def masked_indices(project: Project, name: str) -> list[int]:
    """Of the site's data that are masked as a whole, by the user or unasked."""
    site, edits = project.as_read(name), project.edits_of(name)
    whole = tuple(datum for datum in edits.masked if not datum.component)
    return sorted(_indices(site, whole) | _set_aside(project, name, edits.kept))


def masks_at(project: Project, name: str, indices: Collection[int]) -> dict[str, tuple[Datum, ...]]:
    """The site's `masked` and `kept`, changed so that just these data are masked as a whole."""
    site, edits = project.as_read(name), project.edits_of(name)
    before = set(masked_indices(project, name))
    freed, added = before - set(indices), {i for i in indices if i < site.size} - before
    set_aside = _set_aside(project, name, kept=())
    if freed:  # some data cannot be used at all
        set_aside -= _set_aside(project, name, kept=tuple(map(site.datum, freed))) & freed
    return {
        "masked": _changed(site, edits.masked, freed, added - set_aside),
        "kept": _changed(site, edits.kept, added, freed & set_aside),
    }


def _changed(
    site: Site, data: tuple[Datum, ...], out: set[int], new: set[int]
) -> tuple[Datum, ...]:
    left = [d for d, index in zip(data, site.indices(data), strict=True) if index not in out]
    return tuple(dict.fromkeys([*left, *map(site.datum, sorted(new))]))


def _indices(site: Site, data: tuple[Datum, ...]) -> set[int]:
    return {index for index in site.indices(data) if index is not None} if data else set()


def _set_aside(project: Project, name: str, kept: tuple[Datum, ...]) -> set[int]:
    site, settings = project.as_read(name), project.edits_of(name).import_settings
    try:
        site = site.assuming(**settings) if settings else site
    except InputError:  # the page that uses the site says why
        return set()
    site = replace(site, kept=kept) if kept else site
    return set(np.flatnonzero(site.set_aside()).tolist())
