import nbformat
import pytest
from jupyter_client import KernelManager
from nbclient import NotebookClient

from support import ROOT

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


@pytest.fixture(scope="module")
def kernel():
    """One for all, since a start costs more than most notebooks."""
    manager = KernelManager()
    manager.start_kernel(cwd=ROOT / "notebooks")
    yield manager
    manager.shutdown_kernel(now=True)


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda p: p.stem)
def test_it_runs_and_gives_its_numbers(path, kernel):
    notebook = nbformat.read(path, 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    notebook.cells.insert(0, nbformat.v4.new_code_cell("%reset -f"))
    notebook.cells.append(nbformat.v4.new_code_cell(f"assert {KEY_NUMBERS[path.stem]}"))
    NotebookClient(notebook, km=kernel, timeout=240, store_widget_state=False).execute()
    shown = str([cell.get("outputs") for cell in notebook.cells[3:]])
    assert "finding" in shown
    assert "fault in emscope" not in shown
    assert "Traceback" not in shown
