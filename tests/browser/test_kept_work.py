"""Work that the browser keeps, and the ways in which it could be lost."""

import json
import signal
import sys
from urllib.parse import urlparse

import psutil
import pytest
from playwright.sync_api import expect

import formats
from dashboard.models import Scenario
from serving import served
from store import stored, wait_until_stored
from visitor import Visitor
from wire import Wire

pytestmark = pytest.mark.slow
TABLE = "AB/2,rho\n1,10\n3,12\n10,20\n30,28\n"
LOST = "The connection to the server is lost"

_FROM_THE_FUTURE = """async () => {
    const result = (asked) => new Promise((done) => asked.onsuccess = () => done(asked.result))
    const database = await result(indexedDB.open("emscope /"))
    const outline = ['{"format": "emscope-scenario", "version": 99}']
    const works = database.transaction("works", "readwrite").objectStore("works")
    await result(works.put({id: "future", time: Date.now(), outline}))
}"""
# As on a busy computer: no write ends before the reload, and the server lets go of the old page.
_SLOW_TO_STORE_AND_TO_RELOAD = """async () => {
    const result = (asked) => new Promise((done) => asked.onsuccess = () => done(asked.result))
    const database = await result(indexedDB.open("emscope /"))
    const works = database.transaction("works", "readwrite").objectStore("works")
    const keepBusy = () => works.count().onsuccess = () => {
        for (const until = Date.now() + 2; Date.now() < until;);
        keepBusy()
    }
    keepBusy()
    addEventListener("pagehide", () => {
        const key = `emscope / ${history.state.visit}`
        sessionStorage[key] = JSON.stringify({...JSON.parse(sessionStorage[key]), token: "gone"})
    })
}"""
# A server whose event loop can be kept busy, as by a very large file.
_BLOCKABLE = """
import runpy, signal, time
def block(*_):
    until = time.monotonic() + 8
    while time.monotonic() < until:
        time.sleep(0.1)
signal.signal(signal.SIGUSR1, block)
runpy.run_module("dashboard", run_name="__main__")
"""


def work(visitor, target, name="emscope /"):
    visitor.upload("mine.csv", TABLE)
    visitor.sees("4 data points")
    visitor.type("target", target)
    return wait_until_stored(visitor, target, name)


def has_work(visitor, target):
    expect(visitor.entry("target")).to_have_value(str(target))
    visitor.sees("4 data points")


def test_a_reload_keeps_even_an_unanswered_change_and_files_travel_once(visit):
    wire = Wire()
    visitor = visit(prepare=wire.attach)
    visitor.upload("long.xml", f"{formats.SITE['xml']}<!-- {'a remark ' * 120_000} -->")
    visitor.sees("16 data points")
    text = work(visitor, 1.5)
    assert len(text) > 1e6
    opened = Scenario()
    opened.load_json(text)
    assert opened.to_json() == visitor.download("Save scenario")

    wire.characters_received = 0
    visitor.type("target", 2)
    wait_until_stored(visitor, 2)
    assert wire.characters_received < 2e5

    wire.hold()
    visitor.type("target", 2.5)
    wire.wait_until_it_holds(visitor.page, "2.5")
    visitor.reload()
    has_work(visitor, 2.5)
    expect(visitor.page.get_by_role("button", name="Undo")).to_be_disabled()
    wait_until_stored(visitor, 2.5)
    assert len(stored(visitor)["texts"]) == 1

    visitor.page.evaluate(_SLOW_TO_STORE_AND_TO_RELOAD)
    visitor.type("target", 1.3)
    visitor.page.wait_for_function("JSON.stringify(sessionStorage).match(/target\\W+1\\.3/)")
    visitor.reload()
    has_work(visitor, 1.3)
    wait_until_stored(visitor, 1.3)
    assert len(stored(visitor)["texts"]) == 1

    visitor.press("Kept work")
    visitor.press("Forget all")
    expect(visitor.page.get_by_role("dialog")).to_be_hidden()
    visitor.sees("28 data points")
    assert stored(visitor) == {"texts": [], "pieces": 0}


def test_tabs_links_and_saved_scenarios_replace_nothing_silently(visit):
    first = visit()
    work(first, 1.5)
    second = visit(beside=first)
    second.sees("is back, as you left it")
    has_work(second, 1.5)
    second.type("target", 2)
    wait_until_stored(second, 2)
    assert [json.loads(text)["inversion"]["target"] for text in stored(first)["texts"]] == [2, 1.5]
    second.page.close()

    theirs = Scenario()
    theirs.inversion.target = 3
    first.page.goto(f"{first.url}?s={theirs.to_link()}")
    first.sees("This page was opened from a link. Your own work")
    first.finds("rms 3.00")
    first.type("target", 2.5)
    wait_until_stored(first, 2.5)
    first.page.go_back()
    first.arrive()
    has_work(first, 1.5)

    first.upload("theirs.json", theirs.to_json(), where=".compact")
    first.sees("theirs.json has replaced work that you had not saved")
    first.finds("rms 3.00")
    first.page.locator("#notices").get_by_role("button", name="Undo").click()
    has_work(first, 1.5)
    expect(first.page.locator("#notices")).to_be_empty()

    first.press("Kept work")
    first.press("Start afresh")
    first.sees("28 data points")
    first.press("Kept work")
    expect(first.page.get_by_role("dialog").get_by_role("listitem")).to_have_count(3)
    first.press("Open")
    has_work(first, 2)


def test_work_that_cannot_be_opened_stays_and_can_be_downloaded(visit):
    first = visit()
    first.page.evaluate(_FROM_THE_FUTURE)
    visitor = visit(beside=first)
    first.page.close()
    visitor.sees("cannot be opened: this scenario has format version 99")
    assert json.loads(visitor.download("Download it"))["version"] == 99
    visitor.press("Dismiss")
    visitor.type("target", 2)
    wait_until_stored(visitor, 2)
    assert len(stored(visitor)["texts"]) == 2


@pytest.mark.parametrize("cause", ["is full", "is not available"])
def test_storage_that_is_full_or_refused_is_reported(visit, server, cause):
    def spoil(page):
        if cause == "is full":
            quota = {"origin": server[0].rstrip("/"), "quotaSize": 1}
            page.context.new_cdp_session(page).send("Storage.overrideQuotaForOrigin", quota)
        else:
            page.add_init_script(
                """for (const name of ["indexedDB", "sessionStorage"]) Object.defineProperty(
                    window, name, {get() { throw new DOMException("", "SecurityError") }})"""
            )

    visitor = visit(prepare=spoil)
    visitor.upload("mine.csv", TABLE)
    visitor.sees(f"storage {cause}, so your work is not being kept")
    assert "mine.csv" in visitor.download("Download it")
    visitor.sees("4 data points")
    visitor.page.on("dialog", lambda dialog: dialog.dismiss())
    with visitor.page.expect_event("dialog"):
        visitor.page.evaluate("setTimeout(() => location.reload())")


def test_a_websocket_that_falls_silent_is_noticed(visit):
    wire = Wire()
    visitor = visit(prepare=wire.attach)
    work(visitor, 2)
    wire.hold()
    visitor.sees(LOST)
    expect(visitor.page.locator("[inert] > div").first).to_have_css("opacity", "0.45")
    with visitor.page.expect_navigation():
        pass
    visitor.arrive()
    has_work(visitor, 2)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals")
def test_work_outlives_the_server_and_belongs_to_who_logged_in_behind_a_prefix(browser, tmp_path):
    (tmp_path / "users.json").write_text('{"ada": "ohm", "bo": "volt"}', encoding="utf-16")
    command = [sys.executable, "-c", _BLOCKABLE, "--users", "users.json", "--prefix", "/em"]

    def try_password(page, name, password):
        page.get_by_label("Name").fill(name)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Log in").click()

    def log_in(page, name, password):
        try_password(page, name, password)
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")

    with served(command, tmp_path) as (url, log):

        def prepare(page):
            page.goto(url.removesuffix("/"))
            try_password(page, "ada", "volt")
            page.get_by_text("do not match").wait_for()
            log_in(page, "ada", "ohm")

        assert "Visitors must log in" in log.read_text()
        visitor = Visitor(browser, url, None, prepare=prepare)
        page, notice = visitor.page, visitor.page.get_by_text(LOST)
        work(visitor, 2, "emscope /em/ ada")
        (server,) = [p for p in psutil.Process().children() if _BLOCKABLE in p.cmdline()]

        page.evaluate(
            """window.alarms = 0
            const everything = {childList: true, subtree: true}
            const look = () => alarms += document.querySelectorAll("#notices [role=alert]").length
            new MutationObserver(look).observe(document.body, everything)"""
        )
        server.send_signal(signal.SIGUSR1)
        visitor.type("target", 2.2)
        wait_until_stored(visitor, 2.2, "emscope /em/ ada")
        assert page.evaluate("alarms") == 0  # it was only busy

        server.suspend()
        try:
            expect(notice).to_be_visible()
        finally:
            server.resume()
        expect(notice).to_be_hidden()
        visitor.type("target", 2.5)
        wait_until_stored(visitor, 2.5, "emscope /em/ ada")
        assert page.evaluate("alarms") > 0  # and the page was not reloaded
    expect(notice).to_be_visible()
    assert "Traceback" not in log.read_text()

    with served(command, tmp_path, port=urlparse(url).port):
        log_in(page, "bo", "volt")  # at the address that ada's page left
        visitor.arrive()
        visitor.finds("rms 1.00")
        visitor.press("Kept work")
        visitor.sees("Nothing is kept")
        visitor.press("Log out bo")
        log_in(page, "ada", "ohm")
        has_work(visitor, 2.5)
        page.context.close()
    assert not visitor.faults
    assert "Traceback" not in log.read_text()
