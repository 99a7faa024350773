"""A server as a class would have it."""

import sys

import psutil
import pytest

from serving import served
from visitor import Visitor

EMSCOPE = [sys.executable, "-m", "dashboard"]


@pytest.mark.skipif(sys.platform == "win32", reason="it cannot fork")
def test_several_processes_serve_offline_and_end_together(browser, tmp_path):
    with served([*EMSCOPE, "--processes", "2"], tmp_path) as (url, _):
        for _ in range(4):  # a page and its websocket may reach different processes
            visitor = Visitor(browser, url, "")
            visitor.type("target", 2)
            visitor.finds("rms 2.00")
            visitor.page.context.close()
            assert not visitor.faults
        profile = Visitor(browser, url, "?page=profile")  # its solver's threads were forked too
        profile.finds("680 data are ready", seconds=60)
        profile.page.context.close()
        (first,) = [p for p in psutil.Process().children() if "--processes" in p.cmdline()]
        servers = [first, *first.children()]
        assert len(servers) == 3
    alive = psutil.wait_procs(servers, timeout=10)[1]
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in alive)
