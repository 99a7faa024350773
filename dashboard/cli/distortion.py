from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.output import AsJson, json_text, print_table, warn, write_files
from dashboard.cli.results import Force, check_free


def distortion(
    files: Annotated[list[Path], typer.Argument(help="MT sites with the full tensor.")],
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
    assume: dict[str, Any],
) -> None:
    """Find each site's galvanic distortion, and remove it. A bad file does not stop the others."""
    rows, refusals, names = [], [], set()
    for file in files:
        try:
            sites = emcore.read_sites(file, **assume)
        except emcore.InputError as error:
            refusals.append(str(error))
            continue
        for number, site in enumerate(sites, 1):
            name = f"{file.stem}{f'-{number}' if sites[1:] else ''}-corrected.edi"
            try:
                if out and name in names:
                    raise emcore.InputError(f"another file of this name has been written to {name}")
                check_free([out / name] if out else [], files, force)
                appraisal = emcore.tensor.appraise(
                    site, samples, search=search, floor=floor, seed=seed
                )
                write_files({out / name: emcore.edi_text(appraisal.corrected)} if out else {})
            except emcore.InputError as error:
                refusals.append(f"{file.name}: {error}")
                continue
            names.add(name)
            rows.append({"file": str(file), **_summary(appraisal)})
            for note in appraisal.notes[: -1 if rows[1:] else None]:  # the last is true of all
                warn(f"{site.station}: {note}")
    if rows and as_json:
        print(json_text(rows[0] if len(files) == len(rows) == 1 else {"sites": rows}))
    elif rows:
        _print(rows)
    if refusals:
        raise emcore.InputError("\n".join(refusals))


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
    stations = [row["station"] for row in rows]
    cells = [
        [
            row["station"] + f" in {Path(row['file']).name}" * (stations.count(row["station"]) > 1),
            *(f"{row[f'{name}_deg']:.1f}±{row[f'{name}_spread_deg']:.2f}" for name in angles),
            "yes" if row["doubtful"] else "",
            row["groom_bailey"]["rms"],
        ]
        for row in rows
    ]
    print_table(
        ["station", *(f"{name} (°)" for name in angles), "doubtful", "2-D rms"], cells, left=1
    )
