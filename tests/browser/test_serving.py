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
        others = []

        def prepare(page):
            """The first process writes the page, and gains a visitor before its websocket opens.

            So that goes to the second, which has never heard of the page.
            """
            held = []
            page.route("**/panel.min.js*", lambda route: held.append(route))
            page.goto(url, wait_until="commit")
            others.append(Visitor(browser, url, "?page=profile"))
            others[0].finds("680 data are ready", seconds=60)  # its solver's threads were forked
            held[0].continue_()

        visitor = Visitor(browser, url, None, prepare=prepare)
        visitor.type("target", 2)
        visitor.finds("rms 2.00")
        for each in visitor, *others:
            each.page.context.close()
            assert not each.faults
        (first,) = [p for p in psutil.Process().children() if "--processes" in p.cmdline()]
        servers = [first, *first.children()]
        assert len(servers) == 3
    alive = psutil.wait_procs(servers, timeout=10)[1]
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in alive)
