"""Real lines, read in place, as keywords of `invert_line`; and files of a made-up one."""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

import emcore
from emcore.field.projection import line_of

FIELD_FILES = Path(os.environ.get("EMSCOPE_FIELD_FILES", "absent"))
LINES = FIELD_FILES.parent / "lines"
METZABOK = LINES / "tem_metzabok"
LAKE = 25.0  # Ω·m, as in the published models


def line_from(files, positions=None):
    project = emcore.Project({file.name: emcore.read_sites(file) for file in sorted(files)})
    if positions:
        project = project.with_positions(emcore.read_positions(positions))
    line = line_of(project.sites())
    soundings = [site.sounding() for site in project.sites()]
    return {"soundings": soundings, "distances": line.distance, "elevations": line.elevation}


def metzabok(published_gates=False, stations=range(1, 13)):
    """With the lake held fixed. The published models fit the 13 gates from 21 to 175 µs."""
    line = line_from([METZABOK / f"met{i}.tem" for i in stations], METZABOK / "positions.txt")
    rows = emcore.read_positions(METZABOK / "positions.txt").rows
    depths = {row.names[0]: row.others["Depth (m)"] for row in rows}
    if published_gates:
        line["soundings"] = [
            data.with_mask((data.survey.time < 19e-6) | (data.survey.time > 180e-6))
            for data in line["soundings"]
        ]
    names = [data.name for data in line["soundings"]]
    return line | {"known": {name: [emcore.KnownLayer(0, depths[name], LAKE)] for name in names}}


def all_lines():
    hengstberg = LINES / "tem_hengstberg"
    return {
        "Metzabok": metzabok(),
        "Hengstberg": line_from(hengstberg.glob("*.tem"), hengstberg / "positions.csv"),
        "zonge_TEM100": line_from([LINES.parent / "tem-files" / "zonge_TEM100.AVG"]),
        "profile_pb": line_from((FIELD_FILES / "profile_pb").glob("*.edi")),
        "COPROD2": line_from([LINES / "mt_coprod2" / "coprod2_modem.dat"]),
        "Snake River": line_from((LINES / "mt_snake_river").glob("*.xml")),
    }


def published_earth(station):
    lines = (METZABOK / "published" / f"{station.lower()}.txt").read_text().splitlines()
    first = next(i for i, line in enumerate(lines) if "Resistivity" in line) + 1
    rows = [line.split() for line in lines[first:] if line.strip()]
    return emcore.LayeredEarth([float(r[1]) for r in rows], [float(r[6]) for r in rows[:-1]])


class Comparison(NamedTuple):
    """Conductances (S) are of the 30 m under the lake's floor."""

    rms: float
    published_rms: float
    decades_apart: float
    conductance: float
    published_conductance: float


def against_published(site):
    theirs = published_earth(site.station)
    depths = site.earth.thickness[0] + np.arange(0.25, 30, 0.5)
    own, other = (earth.resistivity_at(depths) for earth in (site.earth, theirs))
    figures = (
        site.rms,
        emcore.Misfit(site.data).rms(site.data.survey.predict(theirs)),
        np.sqrt(np.mean(np.log10(own / other) ** 2)),
        np.sum(0.5 / own),
        np.sum(0.5 / other),
    )
    return Comparison(*(round(float(figure), 2) for figure in figures))


def files_of(line):
    """A synthetic VES line as a file for each site, and a table of positions."""
    files, places = {}, "name,x,y,elevation\n"
    for data, distance, elevation in zip(*line[:3], strict=True):
        rows = zip(data.survey.axis, data.values, data.error, strict=True)
        table = "AB/2,rho,error (ohm m)\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows)
        files[f"{data.name}.csv"] = table.encode()
        places += f"{data.name},{1000 + distance},2000,{elevation}\n"
    return files | {"positions.csv": places.encode()}
