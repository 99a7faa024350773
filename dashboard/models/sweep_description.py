"""The text that says what a sweep is of. A journal resumes only the sweep with the same text."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from dashboard.models.migration import FORMER_PROFILE, VERSION_1_SETTINGS
from dashboard.models.scenario import Scenario


def description(scenario: Scenario, source: str, contents: Iterable[bytes]) -> str:
    """It keeps the form of version 1, so that a journal of any release resumes.

    What that version did not have is added only where it is set.
    """
    state = {name: _settings(scenario, name) for name in VERSION_1_SETTINGS}
    if source != "profile":
        state["profile"] = {}
    if source != "data":
        state["data"] |= {"source": "files" if source == "files" else "synthetic", "files": {}}
    if source != "synthetic" and (edits := _later_edits(scenario)):
        state["project"] = edits
    # The files are named by their digest, since they would swell every result.
    digest = hashlib.sha256(b"".join([json.dumps(state).encode(), *contents])).hexdigest()
    about = {name: {k: v for k, v in part.items() if k != "files"} for name, part in state.items()}
    return json.dumps(about | {"digest": {"sha256": digest}})


def _settings(scenario: Scenario, name: str) -> dict[str, Any]:
    part = getattr(scenario, name)
    settings = {key: getattr(part, key) for key in VERSION_1_SETTINGS[name].split()}
    unset = {key: part.param[key].default for key in part.own_state()}
    if name == "profile":  # only the user's own sites are affected by these
        is_own = part.source == "files"
        unset |= FORMER_PROFILE if is_own else {key: getattr(part, key) for key in FORMER_PROFILE}
    later = {
        key: value
        for key, value in part.own_state().items()
        if key not in settings and value != unset[key]
    }
    if "topography" in later:
        later["topography"] = part.topography_in_brief()
    if name == "profile":
        project = scenario.project.current()
        own = [project.file_of(site) or site for site in part.line()]
        if part.source != "files" and not part.chosen:
            own = []
        settings |= _files_named(scenario, own)
        if len(own) == sum(len(project.files[file]) for file in settings["files"]):
            later.pop("chosen", None)  # it is every site of those files
    elif name == "data" and (scenario.sweep.files or not scenario.data.chosen):
        settings |= _files_named(scenario, scenario.sweep.files, keep_awaited=True)
    return settings | later


def _files_named(
    scenario: Scenario, names: list[str], keep_awaited: bool = False
) -> dict[str, Any]:
    files, columns = scenario.data.files, scenario.data.columns
    awaited = [name for name in columns if keep_awaited and name not in files]
    return {
        "files": {name: files[name] for name in names if name in files},
        "columns": {name: text for name, text in columns.items() if name in [*names, *awaited]},
    }


def _later_edits(scenario: Scenario) -> dict[str, Any]:
    """The project's options and edits, less those that the settings above already tell."""
    project, told = scenario.project, scenario.data.import_settings()
    edits = {}
    for site, own in project.edits.items():
        own = dict(own)
        if own.get("import_settings", {}) == told:
            own.pop("import_settings", None)
        elif told:
            own.setdefault("import_settings", {})
        if len(own.get("masked", [])) == len(scenario.data.masks.get(site, [])):
            own.pop("masked", None)
        if own:
            edits[site] = own
    options = {name: own for name, own in project.options.items() if own.keys() - {"columns"}}
    return {"options": options, "edits": edits} if options or edits else {}
