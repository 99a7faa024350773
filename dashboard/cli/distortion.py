"""`emscope distortion`: each site's galvanic distortion."""

from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.destinations import check_free
from dashboard.cli.inputs import Inputs
from dashboard.cli.options import Force
from dashboard.cli.output import AsJson, json_text, print_table, warn, write_files


def distortion(
    files: Annotated[
        list[Path], typer.Argument(help="MT sites with the full tensor, or a scenario.")
    ],
    samples: Annotated[int, typer.Option(help="How many to draw from the errors.")] = 200,
    search: Annotated[str, typer.Option(help="quick, or the paper's genetic.")] = "quick",
    floor: Annotated[
        float, typer.Option(help="The least error, as a fraction of the largest element.")
    ] = 0.0,
    seed: int = 0,
    out: Annotated[Path | None, typer.Option(help="A folder for NAME-corrected.edi.")] = None,
    force: Force = False,
    as_json: AsJson = False,
    *,
    inputs: Inputs,
) -> None:
    """Find each site's galvanic distortion, and remove it."""
    options: dict[str, Any] = {"samples": samples, "search": search, "floor": floor, "seed": seed}
    options = inputs.settings(options, _saved_options(inputs.scenario))
    rows, written = list[dict[str, Any]](), set[Path]()
    for file in inputs.read(lambda saved: saved.distortion.suitable_names(), corrected=False):
        for number, site in enumerate(file.sites, 1):
            stem = f"{file.path.stem}-{number}" if len(file.sites) > 1 else file.path.stem
            paths = [out / f"{stem}-corrected.edi"] if out else []
            with inputs.going_on(file.path.name):
                if written.intersection(paths):
                    raise emcore.InputError(
                        f"another file of this name has been written to {paths[0].name}"
                    )
                check_free(paths, files, force)
                appraisal = emcore.tensor.appraise(site, **options)
                write_files({path: emcore.edi_text(appraisal.corrected) for path in paths})
                written.update(paths)
                # The last note is true of every site, and so is said once.
                for note in appraisal.notes[:-1] if rows else appraisal.notes:
                    warn(f"{site.station}: {note}")
                rows.append({"file": str(file.path), **_summary(appraisal)})
    inputs.require(rows)
    if as_json:
        print(json_text(rows[0] if len(files) == len(rows) == 1 else {"sites": rows}))
    else:
        _print(rows)


def _saved_options(scenario: Any) -> dict[str, Any]:
    if scenario is None:
        return {}
    study = scenario.distortion
    return {
        "samples": study.samples,
        "search": study.search,
        "floor": study.floor_percent / 100,
        "seed": scenario.noise.seed,
    }


def _summary(appraisal: "emcore.tensor.Appraisal") -> dict[str, Any]:
    summary: dict[str, Any] = {"station": appraisal.site.station}
    for name, (median, spread) in appraisal.distortion.items():
        summary |= {f"{name}_deg": float(median), f"{name}_spread_deg": float(spread)}
    fit = emcore.tensor.groom_bailey(appraisal.site)
    return summary | {
        "samples": len(appraisal.angles),
        "rotation_deg": float(appraisal.site.rotation[0]),
        "doubtful": bool(appraisal.doubts),
        "groom_bailey": {
            "strike_deg": fit.strike,
            "twist_deg": float(fit.twist[0]),
            "shear_deg": float(fit.shear[0]),
            "rms": fit.rms,
        },
        "notes": list(appraisal.notes),
    }


def _print(rows: list[dict[str, Any]]) -> None:
    angles = "twist", "shear", "anisotropy"
    stations, cells = [row["station"] for row in rows], []
    for row in rows:
        name = row["station"]
        if stations.count(name) > 1:
            name += f" in {Path(row['file']).name}"
        found = [f"{row[f'{angle}_deg']:.1f}±{row[f'{angle}_spread_deg']:.2f}" for angle in angles]
        cells.append([name, *found, "yes" if row["doubtful"] else "", row["groom_bailey"]["rms"]])
    print_table(
        ["station", *(f"{name} (°)" for name in angles), "doubtful", "2-D rms"], cells, left=1
    )
