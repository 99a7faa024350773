"""Scenarios of version 1, which held three sets of files and their masks by index."""

from contextlib import suppress
from typing import Any

from dashboard.models.project import ProjectFiles, free_name
from dashboard.models.site_settings import IMPORT_PARAMETERS, ImportSettings
from emcore import InputError, MTSite, Project
from emcore.field.polarity import far_modes
from emcore.io.tables.answers import AS_HEADED

# What a sweep's journal was keyed by: these settings, in this order.
VERSION_1_SETTINGS = {
    "stack": "resistivity thickness sea_depth sea_resistivity",
    "survey": "methods shortest_period longest_period periods array shortest_spacing "
    "longest_spacing spacings frequencies nearest_offset farthest_offset receivers component "
    "bearing source_height background",
    "noise": "percent mt_floor dc_floor csem_floor seed",
    "form": "kind power mixed_percent cull cull_percent",
    "start": "resistivity",
    "inversion": "target compare_forms correct_target shifts order own_layers layers top bottom "
    "breaks use_preferred preferred preferred_weight",
    "data": "files columns source chosen component rotate rotation own_floor floor_percent units "
    "sign reverse variance own_axes axes own_sea sea_depth masks",
    "profile": "files columns source components method start own_strike strike floor_percent "
    "tipper_floor periods_a_decade shifts",
}
_FORMER_DEFAULTS: dict[str, dict[str, Any]] = {
    "misfit": {"first": "resistivity 2", "second": "thickness 2"},
    "compare": {"shown": ["first", "second", "few", "many", "bound"]},
}
# What a profile was before it had these settings.
FORMER_PROFILE: dict[str, Any] = {"ground": "flat", "finer_rows": 1, "horizontal_weight": 1.0}
ALL_THE_DATA: dict[str, Any] = {"shortest": 1e-6, "longest": 1e6, "mask_wild_phases": False}


def with_former_profile(parts: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """A scenario of any version that does not name these settings keeps its meaning."""
    return parts | {"profile": FORMER_PROFILE | parts.get("profile", {})}


def from_version_1(saved: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """The parts of version 2, but for `data.masks`, which is still by index.

    A file that several pages held becomes one file, so its masks hold on all of them. Where the
    pages read it differently, or held other content under its name, each keeps a copy.
    """
    parts = {name: _FORMER_DEFAULTS.get(name, {}) | values for name, values in saved.items()}
    data, profile, study = (parts.setdefault(n, {}) for n in ("data", "profile", "distortion"))
    settings = ImportSettings()
    settings.change(**{name: data[name] for name in IMPORT_PARAMETERS if name in data})
    assumed, project = settings.import_settings(), ProjectFiles()

    soundings = _move_files(data, project, unshared=set())
    sounding_files = list(project.files)
    unshared = set(sounding_files) if assumed else set()
    profile["chosen"] = list(_move_files(profile, project, unshared).values())
    appraised = _move_files(study, project, unshared)
    if appraised:  # the first stood in for a name that was not there
        study["chosen"] = appraised.get(str(study.get("chosen")), next(iter(appraised.values())))
    if list(project.files) != sounding_files:
        parts.setdefault("sweep", {})["files"] = sounding_files
    if assumed:
        chosen = data.get("chosen")
        for name in [*soundings, *(chosen if isinstance(chosen, list) else [])]:
            project.edit(str(name), import_settings=assumed)
    return parts | {"project": project.state()}


def changes_since_version_1(project: Project) -> list[str]:
    """Version 1 reversed any mode that lay far from its quadrant. That now needs proof."""
    notes = []
    for name in project.names:
        site = project.as_read(name)
        if isinstance(site, MTSite) and "reverse" not in project.edits_of(name).import_settings:
            signed = site.assuming(**project.edits_of(name).import_settings).standardised()
            if fields := " and ".join(f"E{mode[0]}" for mode in far_modes(signed.impedance)):
                notes.append(
                    f"{name} now gives other data than when this scenario was saved: emscope then "
                    f"reversed {fields}, which the phases do not prove to be right. To have those "
                    f"data again, reverse {fields} in its import settings."
                )
    return notes


def _move_files(part: dict[str, Any], project: ProjectFiles, unshared: set[str]) -> dict[str, str]:
    """Gives the names that the part had for its sites, each with its name in the project."""
    files, columns = part.pop("files", {}), part.pop("columns", {})
    if not isinstance(columns, dict) or not all(isinstance(c, str) for c in columns.values()):
        raise InputError("columns must map file names to text")
    own = ProjectFiles()
    own.change(files=files, options={name: {"columns": text} for name, text in columns.items()})
    for name in own.unread().keys() - columns.keys():
        with suppress(InputError):  # a table may now raise a question that it did not then
            own.set_options(name, columns=AS_HEADED)

    new_names = {}
    for name, content in files.items():
        is_same = project.files.get(name) == content and name not in unshared
        is_same &= project.options.get(name) == own.options.get(name)
        if name in project.files and not is_same:
            taken = {held: "" if held in unshared else text for held, text in project.files.items()}
            new_names[name] = free_name(name, content, taken | dict.fromkeys(files, ""))
    project.change(
        files=project.files | {new_names.get(name, name): text for name, text in files.items()},
        options={new_names.get(name, name): each for name, each in own.options.items()}
        | project.options,
    )
    before, after, renamed = own.current(), project.current(), dict[str, str]()
    for file in before.files:
        old = [site for site in before.names if before.file_of(site) == file]
        new = [site for site in after.names if after.file_of(site) == new_names.get(file, file)]
        renamed |= dict(zip(old, new, strict=True))
    return renamed
