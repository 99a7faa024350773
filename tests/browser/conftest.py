import os
import subprocess
import sys

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from chromium import launch
from serving import served
from visitor import Visitor

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            launched = launch(playwright.chromium)
        except (Error, subprocess.SubprocessError) as error:
            if os.environ.get("CI"):
                raise
            pytest.skip(f"no Chromium was found, and none could be fetched: {error}")
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with served([sys.executable, "-m", "dashboard"], tmp_path_factory.mktemp("server")) as site:
        yield site


@pytest.fixture(scope="module")
def idle_visitors():
    visitors = []
    yield visitors
    for visitor in visitors:
        visitor.page.context.close()


@pytest.fixture
def visitor(browser, server, idle_visitors, request):
    """For a test that stays on the Occam page. A visit takes seconds, so the page is handed on."""
    url, log = server
    logged, failures = len(log.read_text()), request.session.testsfailed
    if idle_visitors:
        visitor = idle_visitors.pop()
        visitor.start_afresh()
    else:
        visitor = Visitor(browser, url, "")
    yield visitor
    if visitor.faults or request.session.testsfailed > failures:
        visitor.page.context.close()
    else:
        idle_visitors.append(visitor)
    check_unseen([visitor], log.read_text()[logged:])


@pytest.fixture
def visit(browser, server):
    """Opens the site as a new visitor, and afterwards checks that nothing went wrong unseen."""
    url, log = server
    logged, visitors = len(log.read_text()), []

    def visit(query="", **options):
        visitors.append(Visitor(browser, url, query, **options))
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.page.context.close()
    check_unseen(visitors, log.read_text()[logged:])


def check_unseen(visitors, log):
    faults = [fault for visitor in visitors for fault in visitor.faults]
    assert not faults, "\n".join(faults)
    assert "Traceback" not in log and "already known" not in log
