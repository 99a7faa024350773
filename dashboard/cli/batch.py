"""`--each`: every sounding on its own."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from dashboard.cli.inputs import Inputs
from dashboard.cli.output import json_text, print_table, warn, warn_about_sites, write_files
from dashboard.cli.soundings import named_sites
from emcore.checks import InputError

_COLUMNS = ("rms", "roughness", "iterations", "converged")


class StoppedError(InputError):
    """The command was stopped before this sounding had any result."""


class _Job(NamedTuple):
    name: str
    file: Path
    site: Any
    paths: dict[str, Path]


def invert_each(
    inputs: Inputs,
    stations: list[str],
    solve: Callable[[Any], Any],
    paths_for: Callable[[str], dict[str, Path]],
    as_json: bool,
    columns: Sequence[str] = _COLUMNS,
    *,
    workers: int = 1,
    scheduler: str | None = None,
) -> None:
    """`stations` are the sites to take, if not all. `paths_for` takes a sounding's name.

    `solve` gives a site's outputs, and `columns` are the keys of their summary to tabulate.
    It runs on `workers` threads or on the `scheduler`'s cluster, but files are written here.
    """
    from emcore.pools.mapping import attempts

    def work(job: _Job) -> tuple[dict[str, Any], Any]:
        outputs = solve(job.site)
        return outputs.summary, outputs.contents(job.paths)

    rows, jobs, stopped = [], list(_jobs(inputs, stations, paths_for)), 0
    with closing(attempts(work, jobs, workers, scheduler)) as results:
        for job, result in zip(jobs, results, strict=True):
            if isinstance(result, StoppedError):
                stopped += 1
                continue
            with inputs.going_on(job.file.name):
                if isinstance(result, Exception):
                    raise result
                summary, contents = result
                write_files(contents)
                rows.append({"name": job.name, "file": str(job.file), **summary})
    if as_json:
        print(json_text({"sites": rows}))
    if stopped:
        warn(f"It was stopped too soon for {stopped} of the {len(jobs)} soundings.")
    else:
        inputs.require(rows)
    if rows and not as_json:
        cells = [[row["name"], *(row.get(key) for key in columns)] for row in rows]
        print_table(["sounding", *columns], cells, left=1)
    warn_about_sites((row["name"], _remarks(row)) for row in rows)


def _jobs(
    inputs: Inputs, stations: list[str], paths_for: Callable[[str], dict[str, Path]]
) -> Iterator[_Job]:
    from emcore.io.formats.writing import codes

    seen = Counter[str]()
    for file in inputs.read():
        sites = named_sites(file, stations) if stations else file.sites
        for site, code in zip(sites, codes(sites), strict=True):
            name = f"{file.path.stem}-{code}" if len(sites) > 1 else file.path.stem
            name = name.replace(".", "_").replace("/", "_")  # or --out would misread it
            seen[name.lower()] += 1
            if seen[name.lower()] > 1:
                name += f"~{seen[name.lower()]}"
            with inputs.going_on(file.path.name):
                yield _Job(name, file.path, site, paths_for(name))
    if stations and not seen:
        raise InputError("none of these files holds a site of that name")


def _remarks(summary: dict[str, Any]) -> list[str]:
    said = [*summary["notes"], *summary.get("warnings", ())]
    notes = [note.removeprefix(f"{summary['data'][0]['name']}: ") for note in said]
    return notes if summary["converged"] else [*notes, summary["message"]]
