"""Masking and unmasking many data of a project at once."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from emcore.field.edits import Edits
from emcore.field.project import Project
from emcore.field.site import Datum, Site

_MODES = ("xy", "yx", "tipper")

Picked = Mapping[str, Collection[int]]  # by site name: indices, as `Site.datum` takes them


def masked(project: Project, picked: Picked, component: str = "") -> Project:
    """With this component of the picked data masked; by default all of each."""
    edits = dict(project.edits)
    for name, indices in picked.items():
        site, own = project.as_read(name), project.edits_of(name)
        whole = site.indices(tuple(datum for datum in own.masked if not datum.component))
        new = [site.datum(i)._replace(component=component) for i in indices if i not in whole]
        earlier = own.masked if component else _without(site, own.masked, set(indices) - {*whole})
        edits[name] = replace(
            own,
            masked=tuple(dict.fromkeys([*earlier, *new])),
            kept=_without(site, own.kept, indices),
        )
    return _with(project, edits)


def unmasked(project: Project, picked: Picked, component: str = "") -> Project:
    """With the user's masks taken off this component of the picked data; by default off all."""
    edits = dict(project.edits)
    for name, indices in picked.items():
        site, own = project.as_read(name), project.edits_of(name)
        left = list[Datum]()
        for datum, index in zip(own.masked, site.indices(own.masked), strict=True):
            if index not in indices or (component and datum.component not in ("", component)):
                left.append(datum)
            elif component and not datum.component:
                left += [datum._replace(component=mode) for mode in _MODES if mode != component]
        edits[name] = replace(own, masked=tuple(dict.fromkeys(left)))
    return _with(project, edits)


def taken_back(project: Project, name: str, index: int, component: str = "") -> Project:
    """`unmasked` for one datum, even if the site itself had set it aside."""
    project = unmasked(project, {name: [index]}, component)
    site = project.site(name)
    if not site.set_aside()[index]:
        return project
    return project.with_edits(name, kept=tuple(dict.fromkeys([*site.kept, site.datum(index)])))


def _without(site: Site, data: tuple[Datum, ...], indices: Collection[int]) -> tuple[Datum, ...]:
    return tuple(d for d, i in zip(data, site.indices(data), strict=True) if i not in indices)


def _with(project: Project, edits: dict[str, Edits]) -> Project:
    return Project(project.files, {name: own for name, own in edits.items() if own != Edits()})
