"""Real files, which cannot be redistributed: EMSCOPE_FIELD_FILES names their folder."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import emcore
from support import FIELD_UNIT

FOLDER = Path(os.environ.get("EMSCOPE_FIELD_FILES", "no-field-files"))
pytestmark = pytest.mark.skipif(
    "EMSCOPE_FIELD_FILES" not in os.environ, reason="EMSCOPE_FIELD_FILES is not set"
)
EDI = sorted(FOLDER.glob("*/*.edi"))
IMPEDANCE_EDI = [path for path in EDI if b">ZXYR" in path.read_bytes()]
VES = {  # soundings, and the last row of the last as it stands in the file
    "Aung_San_Feb_07_raw.csv": (1, 142, 48, 221.64),
    "Mawlamyine_data_locations_1.csv": (1, 400, 20, 1156.91),
    "aushield_dc.dat": (1, 1e4, np.nan, 10**2.174),
    "boundiali_ves.csv": (4, 110, 10, 118),
}
SOUNDINGS = [*IMPEDANCE_EDI, *(FOLDER / "ves" / name for name in [*VES, "ves_gbalo.xlsx"])]


def by_name(paths):
    return pytest.mark.parametrize("path", paths, ids=[path.name for path in paths])


def test_the_folder_holds_the_files():
    assert len(IMPEDANCE_EDI) >= 30


@by_name(IMPEDANCE_EDI)
def test_edi_values(path):
    expected = json.loads((FOLDER / "expected" / f"{path.name}.json").read_text())
    (site,) = emcore.read_sites(path)
    summary = site.summary() | {"rotation": site.rotation, "z_std": site.error / FIELD_UNIT}
    assert summary["station"] == expected["station"]
    for key in "lat lon period_s rotation rho_xy phase_xy rho_yx phase_yx z_std".split():  # noqa: SIM905
        wanted = np.array(expected[key], dtype=float)
        wanted = np.where(wanted == 0, np.nan, wanted) if key == "z_std" else wanted
        assert_allclose(np.array(summary[key], dtype=float), wanted, rtol=1e-6, err_msg=key)


@by_name([path for path in EDI if path not in IMPEDANCE_EDI])
def test_other_edi_forms_are_refused_with_the_reason(path):
    with pytest.raises(emcore.InputError, match="no impedance blocks"):
        emcore.read(path)


@pytest.mark.parametrize("name", VES)
def test_ves_values(name):
    held = emcore.read_sites(FOLDER / "ves" / name)
    assert_allclose([len(held), held[-1].ab2[-1], held[-1].mn2[-1], held[-1].rho_a[-1]], VES[name])


@by_name(SOUNDINGS)
def test_every_sounding_ends_in_a_tame_model_and_a_true_verdict(path):
    for site in emcore.read_sites(path):
        data = site.to_data()
        result = emcore.occam(data)
        assert result.status == ("converged" if result.rms < 1.001 else "unreachable")
        assert result.rms <= max(1.001, 1.052 * result.best_rms)
        few = emcore.few_layers(result)
        assert result.bound.rms <= min(result.best_rms, few.rms)
        assert result.converged or len(result.notes) > len(data.notes)
        apparent = emcore.curves(data).amplitude[data.used]
        assert result.earth.resistivity.min() > apparent.min() / 100
        assert result.earth.resistivity.max() < apparent.max() * 100
        assert apparent.min() / 300 < few.earth.resistivity.min()
        assert few.earth.resistivity.max() < apparent.max() * 300


def test_a_real_profile_is_fitted_with_the_defaults():
    held = [emcore.read_sites(path)[0] for path in FOLDER.glob("profile_pb/*.edi")]
    result = emcore.occam(emcore.profile_data(held))
    assert result.data[0].values.shape[2] == 15
    assert result.rms < 2
