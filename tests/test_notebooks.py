"""The code of the released notebooks, which users have copied, keeps working."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from support import FORGET_NAMES, HERE

KEY_NUMBERS = {
    "01-layered-earths": "np.allclose(rho_a[[0, -1]], [100, 10], rtol=0.01)",
    "02-data-forms": "np.allclose(curves[1::2], [[0.1], [2.865]], rtol=1e-3)",
    "03-misfit-spaces": "np.allclose([*linear, *log], [10, 10, 69.1, 115.1], rtol=0.01)",
    "04-gaussian-errors": "rejected == [False, True]",
    "05-occam": "abs(result.roughness - 1.318) < 0.01 and result.converged",
    "06-non-uniqueness": "correlation > 0.99 and np.allclose(conductances, 8, rtol=0.2)",
    "07-marine-csem": "np.allclose([inline, broadside], [8.0, 1.78], rtol=0.01)",
    "08-coast-effect": "te.max() > 300 and tm.min() < 10",
    "09-distortion": "np.allclose(angles, [20, 15, 10], atol=2)",
    "10-sweeps": "iterations.sel(form='rho', start=0.1) > iterations.sel(form='log', start=0.1)",
    "11-your-own-data": "abs(result.bound.rms - 0.693) < 0.002",
}


@pytest.mark.slow
def test_the_released_cells_run_and_give_their_numbers(tmp_path):
    """In one kernel, since pages are shown differently outside a notebook."""
    frozen = (HERE / "released" / "notebook-cells.txt").read_text(encoding="utf-8")
    cells = re.findall(r"^# %% (\S+)\n(.*?)(?=^# %%|\Z)", frozen, re.M | re.S)
    notebook = nbformat.v4.new_notebook()
    for name, claim in KEY_NUMBERS.items():
        own = [code for owner, code in cells if owner == name]
        notebook.cells += map(nbformat.v4.new_code_cell, [FORGET_NAMES, *own, f"assert {claim}"])
    NotebookClient(notebook, timeout=600, store_widget_state=False).execute(cwd=tmp_path)
    pages = [str(cell.outputs[-1]) for cell in notebook.cells if cell.source.startswith("show(")]
    assert len(pages) == len(KEY_NUMBERS)
    for page in pages:
        assert "finding" in page
        assert "fault in emscope" not in page and "Traceback" not in page
