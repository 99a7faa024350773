"""Reference values, and small files written for the tests."""

import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import emcore

HERE = Path(__file__).parent
ROOT = HERE.parent
SAMPLES = HERE / "samples"
# Between two notebooks in one kernel. `%reset` looks for garbage, which need not be the libraries.
FORGET_NAMES = "import gc\ngc.freeze()\n%reset -f"
FIELD_UNIT = 4e-4 * np.pi  # ohms in 1 (mV/km)/nT
PERIODS = np.geomspace(1e-3, 1e2, 16)
EARTH = emcore.LayeredEarth([100, 10, 500], [300, 1500])


def reference_cases(name):
    cases = json.loads((HERE / "reference" / f"{name}.json").read_text())["cases"]
    return [pytest.param(case, id=case["name"]) for case in cases]


def finite_differences(function, earth, step=1e-5):
    """d function(earth) / d log10(resistivity), by central differences."""
    columns = [
        function(earth.with_resistivity(earth.resistivity * 10**shift))
        - function(earth.with_resistivity(earth.resistivity / 10**shift))
        for shift in step * np.eye(len(earth))
    ]
    return np.stack(columns, axis=-1) / (2 * step)


def tensor(xy=None, yx=None):
    """Impedances in ohms at PERIODS; by default those of EARTH."""
    xy = emcore.MTSurvey(PERIODS).predict(EARTH) if xy is None else xy
    z = np.zeros((xy.size, 2, 2), complex)
    z[:, 0, 1], z[:, 1, 0] = xy, -xy if yx is None else yx
    return z


def edi(z=None, *, error=0.01, head='DATAID="Test site"', zrot=None, tipper=None):
    """An EDI file's text. NaN is written as EMPTY; `error` is relative to |Zxy|."""
    z = (tensor() if z is None else z) / FIELD_UNIT

    def block(name, values):
        words = [f"{value:.9E}" for value in np.nan_to_num(values, nan=1e32)]
        rows = [" ".join(words[i : i + 5]) for i in range(0, len(words), 5)]
        return "\n".join([f">{name} //{len(words)}", *rows])

    blocks = [f">HEAD\n{head}\nEMPTY=1.0E32", ">=MTSECT", block("FREQ", 1 / PERIODS)]
    blocks += [] if zrot is None else [block("ZROT", np.full(len(z), zrot))]
    for name, values in zip(("XX", "XY", "YX", "YY"), z.reshape(-1, 4).T, strict=True):
        gap = np.where(np.isnan(values), np.nan, 0)
        blocks += [block(f"Z{name}R", values.real + gap), block(f"Z{name}I", values.imag + gap)]
        if error:
            blocks += [block(f"Z{name}.VAR", (error * np.abs(z[:, 0, 1])) ** 2)]
    for axis, values in zip("XY", () if tipper is None else tipper.T, strict=False):
        blocks += [block(f"T{axis}R.EXP", values.real), block(f"T{axis}I.EXP", values.imag)]
    return "\n".join([*blocks, ">END\n"])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def sites(content, name="file.txt"):
    return emcore.parse_sites(content.encode() if isinstance(content, str) else content, name)


def sounding(content, **choices):
    return emcore.sounding(sites(content), **choices)


def profile_files(strike=0, shift=1):
    """EDI files of five sites across COMMEMI's block, on north and east axes, with a tipper.

    `shift` multiplies the middle site's TM apparent resistivity.
    """
    y = np.array([-2000, -1000, 0, 1000, 2000])
    te, tm, tipper = emcore.MT2DSurvey(PERIODS, y, refinement=0.6).predict(
        emcore.datasets.commemi_2d1()
    )
    tm[:, 2] *= np.sqrt(shift)
    cos, sin = np.cos(np.radians(strike)), np.sin(np.radians(strike))
    axes, files = np.array([[cos, -sin], [sin, cos]]), {}
    for i, (north, east) in enumerate(np.degrees(np.outer(y, axes[:, 1]) / 6.371e6)):
        head = f"DATAID=P{i}\nLAT={60 + north:.9f}\nLONG={10 + 2 * east:.9f}"
        z = axes @ tensor(te[:, i], -tm[:, i]) @ axes.T
        files[f"p{i}.edi"] = edi(z, head=head, tipper=np.outer(tipper[:, i], axes[:, 1]))
    return files


def layered_site(number, top=100):
    """An EDI file over EARTH with another top layer. Its `number` places it along a line."""
    earth = EARTH.with_resistivity([top, 10, 500])
    head = f"DATAID=S{number}\nLAT=60\nLONG={10 + number / 50}"
    return edi(tensor(emcore.MTSurvey(PERIODS).predict(earth)), head=head).encode()
