import json
import re
import sys

from serving import served
from visitor import Visitor


def test_a_sweep_fills_stops_resumes_and_opens_a_run(visit):
    visitor = visit("?page=sweep")
    visitor.finds("180 runs are ready")
    visitor.type("repeats", 500)
    visitor.click("Run")
    visitor.finds(re.compile(r"[1-9]\d* of 18000 runs"), seconds=90)
    visitor.click("Stop")
    visitor.finds("runs kept")
    visitor.type("repeats", 1)
    visitor.finds("settings have changed")
    visitor.click("Run")
    visitor.finds("of 36 runs converged", seconds=90)
    assert all(visitor.column("sweep-cells", "text"))
    assert len(visitor.download("↓ Sweep CSV").splitlines()) == 37
    iterations = visitor.column("sweep-cells", "text")[4 * 5 + 2].partition(",")[0]
    visitor.page.mouse.click(*visitor.pixel("sweep", 2, 5))
    visitor.sees(f"Converged in {iterations} iterations")
    saved = json.loads(visitor.download("Save scenario"))
    assert (saved["form"]["kind"], saved["noise"]["percent"], saved["start"]["resistivity"]) == (
        "rho",
        10,
        1000,
    )


def test_heavy_jobs_queue_and_end_with_their_visitor(browser, tmp_path):
    with served(
        [sys.executable, "-m", "dashboard", "--jobs", "1", "--prefix", "/em"], tmp_path
    ) as (url, log):
        first, second = (Visitor(browser, url, "?page=sweep") for _ in range(2))
        first.type("repeats", 500)
        first.click("Run")
        first.finds("of 18000 runs", seconds=90)
        second.type("repeats", 1)
        second.click("Run")
        second.finds("number 1 in the queue")
        first.page.context.close()
        second.finds("of 36 runs converged", seconds=60)
        second.page.context.close()
    assert not second.faults
    assert "Traceback" not in log.read_text()
