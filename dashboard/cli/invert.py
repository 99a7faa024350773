from pathlib import Path
from typing import Annotated, Any

import typer

import emcore
from dashboard.cli.output import AsJson, json_text, print_table, warn, write_files


def _option(panel: str, text: str, *names: str, **keywords: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, **keywords)


def invert(
    files: Annotated[list[Path], typer.Argument(help="Several files are inverted jointly.")],
    site: Annotated[
        list[str] | None, _option("Data", "Which sounding, in a file that holds several.")
    ] = None,
    component: Annotated[
        str | None, _option("Data", "xy, yx, determinant (the default) or average.")
    ] = None,
    rotation: Annotated[
        float | None, _option("Data", "The azimuth of x, in degrees east of north.")
    ] = None,
    floor: Annotated[
        float | None,
        _option("Data", "The least error, as a fraction of |Z| or of a DC ρa. EDI files get 0.05."),
    ] = None,
    cull: Annotated[
        float | None, _option("Data", "Leave out data with a relative error above this fraction.")
    ] = None,
    form: Annotated[
        str,
        _option(
            "Data",
            "log, rho, real-imag, amplitude, power:P or mixed; or a part alone, such as log-only.",
            metavar="NAME",
        ),
    ] = "log",
    start: Annotated[
        float | None, _option("Model", "The starting half-space.", metavar="OHM_M")
    ] = None,
    target: Annotated[float, _option("Model", "The misfit to reach.", metavar="RMS")] = 1.0,
    order: Annotated[int, _option("Model", "Penalise first (1) or second (2) differences.")] = 1,
    layers: Annotated[int | None, _option("Model", "How many layers.", metavar="N")] = None,
    top: Annotated[float | None, _option("Model", "The top interface.", metavar="M")] = None,
    bottom: Annotated[float | None, _option("Model", "The bottom interface.", metavar="M")] = None,
    breaks: Annotated[
        list[float] | None,
        _option("Model", "A depth at which the model may jump.", "--break", metavar="M"),
    ] = None,
    preferred: Annotated[
        float | None, _option("Model", "A half-space to lean towards.", metavar="OHM_M")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            help="A folder for model.csv, response.csv and result.json; or NAME.csv for the model "
            "and NAME-response.csv; or NAME.json."
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
    as_json: AsJson = False,
) -> None:
    """Find the smoothest layered earth that fits the data."""
    datasets = [
        emcore.read(file, site=name, component=component, rotation=rotation, floor=floor)
        for file, name in _soundings(files, site or [])
    ]
    result = emcore.occam(
        datasets,
        form=form,
        cull=cull,
        start=start,
        target=target,
        order=order,
        layers=layers,
        top=top,
        bottom=bottom,
        breaks=breaks or (),
        preferred=preferred,
    )
    if out:
        contents = _outputs(out, result)
        if any(path.resolve() == file.resolve() for path in contents for file in files):
            raise emcore.InputError(f"--out {out} would replace the data themselves")
        write_files(contents, replace=force)
    if as_json:
        print(json_text(emcore.result_summary(result)))
    else:
        _print(result)
    for note in [*result.notes, *([result.message] if as_json and not result.converged else [])]:
        warn(note)


def _soundings(files: list[Path], sites: list[str]) -> list[tuple[Path, str | None]]:
    """Each file with the named sites that it holds; with None, for its first, if it has none."""
    if not sites:
        return [(file, None) for file in files]
    held = {file: [site.station for site in emcore.read_sites(file)] for file in files}
    stations = [name for names in held.values() for name in names]
    if absent := [name for name in sites if name not in stations]:
        raise emcore.InputError(f"there is no site {absent[0]!r}, only {', '.join(stations)}")
    soundings: list[tuple[Path, str | None]] = []
    for file in files:
        named = [(file, name) for name in sites if name in held[file]]
        soundings += named if named else [(file, None)]
    return soundings


def _outputs(out: Path, result: "emcore.InversionResult") -> dict[Path, str]:
    model, response = emcore.model_csv(result.earth), emcore.response_csv(result)
    summary = json_text(emcore.result_summary(result)) + "\n"
    if out.suffix.lower() == ".json":
        return {out: summary}
    if out.suffix.lower() == ".csv":
        return {out: model, out.with_stem(f"{out.stem}-response"): response}
    return {out / "model.csv": model, out / "response.csv": response, out / "result.json": summary}


def _print(result: "emcore.InversionResult") -> None:
    print_table(
        ["iteration", "χ²", "rms", "μ", "roughness", "step²"],
        [(i.number, i.chi_squared, i.rms, i.mu, i.roughness, i.step) for i in result.history],
    )
    earth = result.earth
    print_table(
        ["top (m)", "thickness (m)", "resistivity (Ω·m)"],
        zip([0.0, *earth.interfaces], [*earth.thickness, None], earth.resistivity, strict=True),
    )
    print(result.message, flush=True)
