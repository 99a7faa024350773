"""`emscope report`: one report for all the sites."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dashboard.cli.destinations import check_free
from dashboard.cli.inputs import Inputs
from dashboard.cli.options import Force, Robust, Scheduler, check_cluster, option
from dashboard.cli.output import warn, warn_about_sites, write_files
from dashboard.reports.figure_settings import FigureSettings
from emcore.checks import InputError, check_choice, check_range
from emcore.io.limits import MAX_FILE_BYTES, read_bytes
from emcore.steps import finish

if TYPE_CHECKING:
    from dashboard.models import Scenario
    from dashboard.models.line_section import LineSection
    from dashboard.reports.project.contents import SoundingPart


def report(
    files: Annotated[list[Path], typer.Argument(help="Files, folders or a saved scenario.")],
    out: Annotated[Path, typer.Option(help="The report.")] = Path("report.html"),
    table: Annotated[
        Path | None, typer.Option(help="Also write every sounding's layers as one CSV.")
    ] = None,
    title: Annotated[str | None, option("Words", "By default Soundings.")] = None,
    author: Annotated[str | None, option("Words", "Goes under the title.")] = None,
    remarks: Annotated[str | None, option("Words", "An opening paragraph.")] = None,
    labels: Annotated[
        Path | None, option("Words", "A table with the columns site, layer and label.")
    ] = None,
    layers: Annotated[
        list[str] | None,
        option("Model", "How many, at every site or at one; may be repeated.", metavar="[SITE=]N"),
    ] = None,
    floor: Annotated[float | None, option("Model", "The least error, as a fraction.")] = None,
    robust: Robust = False,
    shifts: Annotated[
        bool, option("Data", "Solve for the shifts between a sheet's MN segments.", "--shifts")
    ] = False,
    posterior: Annotated[
        list[str] | None,
        option("Model", "Add the posterior of this site, or of all (slow).", metavar="SITE|all"),
    ] = None,
    section: Annotated[
        bool | None, option("Section", "Whether to make one from soundings with positions.")
    ] = None,
    lateral: Annotated[
        float | None, option("Section", "The weight of its ties; 0 for none.", metavar="WEIGHT")
    ] = None,
    tie: Annotated[str | None, option("Section", "depth, or elevation for level layers.")] = None,
    model: Annotated[str | None, option("Section", "smooth, blocky, or layers for a few.")] = None,
    boreholes: Annotated[Path | None, option("Section", "A table of logs to draw on it.")] = None,
    hold_logs: Annotated[
        bool, option("Section", "Hold those logs too, at the nearest sites.", "--hold-logs")
    ] = False,
    known: Annotated[Path | None, option("Section", "A table of layers to hold fixed.")] = None,
    known_resistivity: Annotated[
        float | None, option("Section", "For a table with one depth a site.", metavar="OHM_M")
    ] = None,
    profile: Annotated[
        Path | None, option("Section", "The result.json of emscope profile, for a 2-D section.")
    ] = None,
    scheduler: Scheduler = None,
    force: Force = False,
    *,
    inputs: Inputs,
    look: FigureSettings,
) -> None:
    """Write one HTML report: a map, any section, and each sounding's curve and layers."""
    from dashboard.reports.project.contents import contents_steps
    from dashboard.reports.project.document import document
    from dashboard.reports.project.labels import take_labels
    from emcore.io.layer_labels import MAX_LABELS_BYTES

    boreholes = boreholes or inputs.logs(but_for=known)
    tables = [labels, boreholes, known]
    _check_outputs(out, table, [*files, *filter(None, tables)], force)
    check_cluster(scheduler)
    scenario, unread = _scenario_of(inputs, skipped=[out, table, profile, *tables])
    given = {"title": title, "author": author, "remarks": remarks, "with_section": section}
    scenario.report.change(**{name: each for name, each in given.items() if each is not None})
    if floor is not None:
        check_range(floor, "the error floor, as a fraction,", 0, 1)
        for page in scenario.data, scenario.line_section:
            page.change(own_floor=True, floor_percent=100 * floor)
    for part in scenario.inversion, scenario.line_section:
        part.change(robust=robust or part.robust, shifts=shifts or part.shifts)
    _set_layer_counts(scenario, layers or [])
    _ask_for_posteriors(scenario, posterior or [])
    _set_section(scenario.line_section, lateral, tie, model, layers or [])
    _give_tables(scenario.line_section, boreholes, hold_logs, known, known_resistivity)
    if profile:
        _take_profile(scenario, profile)
    if labels:
        for sentence in take_labels(scenario, read_bytes(labels, MAX_LABELS_BYTES), labels.name):
            warn(sentence)
    contents = finish(contents_steps(scenario, look, scheduler=scheduler), _Progress())
    contents.failures[:0] = unread.items()
    write_files({out: document(contents)} | ({table: contents.layers_csv()} if table else {}))
    warn_about_sites((each.title, _cautions(each)) for each in contents.soundings)
    for drawn in contents.sections:
        for caution in drawn.cautions:
            warn(f"{drawn.title}: {caution}")
    for name, sampled in contents.posteriors.items():
        for caution in sampled.cautions:
            warn(f"{name}: {caution}")
    for name, cause in contents.failures[len(unread) :]:
        inputs.refuse(InputError(f"{name}: {cause}"))


class _Progress:
    """Says each sounding or section once, as it is begun."""

    last = ""

    def __call__(self, step: str) -> None:
        if (subject := step.rsplit(", ", 1)[0]) != self.last:
            self.last = subject
            warn(f"Working: {subject}")


def _cautions(part: "SoundingPart") -> list[str]:
    """For the author, with the advice that the report leaves out."""
    from dashboard.reports.project.wording import is_poor

    smooth = part.fitted.smooth
    cautions = [warning for data in smooth.data for warning in data.warnings]
    if is_poor(part.fitted):
        options = [] if smooth.settings.robust else ["--robust"]
        if not smooth.settings.shifts and any(d.survey.segments(d.used) for d in smooth.data):
            options.append("--shifts")
        advice = f" Try {' and '.join(options)}." if options else ""
        cautions.append(
            f"the report marks its fit as poor, at rms {part.fitted.few.rms:.1f}.{advice}"
        )
    return [*filter(None, [part.label_caution]), *cautions]


def _check_outputs(out: Path, table: Path | None, inputs: list[Path], force: bool) -> None:
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out takes a name that ends in .html, not {out.name}")
    if table and table.suffix.lower() != ".csv":
        raise InputError(f"--table takes a name that ends in .csv, not {table.name}")
    check_free([out], [path for path in inputs if path.suffix != out.suffix], force)
    check_free(filter(None, [table]), inputs, force)


def _scenario_of(inputs: Inputs, skipped: list[Path | None]) -> "tuple[Scenario, dict[str, str]]":
    """The saved one or a new one, with the files in its project; and why any is not."""
    from dashboard.models import Scenario

    scenario, unread = inputs.scenario or Scenario(), {}
    project, assume = scenario.project, dict(inputs.assume)
    columns = assume.pop("columns", None)
    not_data = {path.resolve() for path in skipped if path}
    for path in (path for path in inputs.data_paths if path.resolve() not in not_data):
        try:
            if columns:
                project.change(options=project.options | {path.name: {"columns": columns}})
            if refusals := project.add({path.name: read_bytes(path, MAX_FILE_BYTES)}).refusals:
                project.remove(refusals.keys() & project.unread().keys())
                raise InputError(*refusals.values())
        except InputError as error:
            unread[path.name] = str(error).removeprefix(f"{path.name}: ")
            inputs.refuse(error)
    if inputs.data_paths:
        inputs.require(project.current().names)
        inputs.place_in(scenario)
    if assume:
        for name in project.current().names:
            project.assume(name, **assume)
    return scenario, unread


def _set_section(
    page: "LineSection",
    lateral: float | None,
    tie: str | None,
    model: str | None,
    layers: list[str],
) -> None:
    """A section of a few layers has as many as were asked for at every site."""
    if lateral:
        page.change(tied=True, lateral=lateral)
    elif lateral == 0:
        page.change(tied=False)
    for name, chosen in ("tie", tie), ("model", model):
        if chosen is not None:
            check_choice(chosen, f"--{name}", page.param[name].objects)
            page.change(**{name: chosen})
    if model == "layers" and (counts := [words for words in layers if "=" not in words]):
        page.change(few_layers=int(counts[-1]))


def _give_tables(
    page: "LineSection",
    logs: Path | None,
    hold_logs: bool,
    known: Path | None,
    resistivity: float | None,
) -> None:
    from emcore.io.boreholes.reader import MAX_LOG_BYTES

    for which, path in ("logs", logs), ("known", known):
        if path:
            page.keep_table(which, path.name, read_bytes(path, MAX_LOG_BYTES))
    if hold_logs:
        if not page.logs:
            raise InputError("--hold-logs needs a table of logs, given with --boreholes")
        page.change(hold_logs=True)
    if resistivity is not None:
        if not page.known:
            raise InputError("--known-resistivity needs a table of depths, given with --known")
        page.change(own_known_resistivity=True, known_resistivity=resistivity)


def _take_profile(scenario: "Scenario", path: Path) -> None:
    """As if the Profile page had made it."""
    from dashboard.models.scenario import MAX_SCENARIO_BYTES

    content = read_bytes(path, MAX_SCENARIO_BYTES)
    scenario.profile.change(source="files")
    try:
        summary = json.loads(content)
        steps = [[summary["iterations"], summary["rms"], summary["target"]]]
        asked: dict[str, Any] = scenario.profile.asked() | {"shared": {}}
        scenario.section.change(run={"summary": summary, "steps": steps, "asked": asked})
        stations = set(summary["response"][0]["station"])
    except (LookupError, TypeError, ValueError, RecursionError):
        raise InputError(f"{path} is not the result.json of emscope profile") from None
    if stations.isdisjoint(site.station for site in scenario.project.current().sites()):
        raise InputError(f"{path} is a section of other sites than these")


def _set_layer_counts(scenario: "Scenario", given: list[str]) -> None:
    """One for a site overrules one for all, in whichever order they come."""
    from dashboard.reports.project.soundings import subjects
    from dashboard.reports.site_names import sites_called

    counts = dict(scenario.report.layer_counts)
    for words in sorted(given, key=lambda words: "=" in words):
        site, _, count = words.rpartition("=")
        if not (count.strip().isdecimal() and len(count) < 9):
            raise InputError(f"--layers takes a number, or SITE=N, not {words[:40]!r}")
        if not site:
            counts = dict.fromkeys((each.name for each in subjects(scenario)), int(count))
        elif called := sites_called(scenario.project.current(), [site]):
            counts[called[site]] = int(count)
        else:
            raise InputError(f"--layers: no one site is called {site[:40]!r}")
    scenario.report.change(layer_counts=counts)


def _ask_for_posteriors(scenario: "Scenario", given: list[str]) -> None:
    from dashboard.reports.project.soundings import subjects
    from dashboard.reports.site_names import sites_called

    called = sites_called(scenario.project.current(), given)
    for site in given:
        if site not in called and site != "all":
            raise InputError(f"--posterior: no one site is called {site[:40]!r}")
        names = [called[site]] if site in called else [each.name for each in subjects(scenario)]
        for name in names:
            scenario.posterior.set_reported(name, True)
