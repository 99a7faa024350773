"""What dashboard/ui/internals relies on in Panel and Bokeh, and that nothing else does."""

import ast
import asyncio
import importlib
import inspect
import logging
import re
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import panel as pn
import pytest
from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.core.serialization import Deserializer
from bokeh.document import Document
from bokeh.models import ColumnDataSource, Slider, Title
from bokeh.plotting import figure
from bokeh.protocol.messages.patch_doc import patch_doc
from bokeh.server.connection import ServerConnection
from bokeh.server.server import Server
from bokeh.server.tornado import BokehTornado
from bokeh.server.views.ws import WSHandler
from bokeh.settings import settings
from bokeh.themes import Theme
from bokeh.util import callback_manager
from bokeh.util.token import generate_jwt_token, generate_session_id
from panel.io import document
from panel.io.state import set_curdoc
from panel.models.esm import DataEvent
from tornado.httpclient import AsyncHTTPClient
from tornado.web import RequestHandler
from tornado.websocket import WebSocketClosedError, websocket_connect

import dashboard
import emcore
from dashboard.ui import text
from dashboard.ui.boxes import group, rooted
from dashboard.ui.internals import defaults, patches, tuning
from dashboard.ui.internals.box import Box, Root
from dashboard.ui.internals.component import Component
from dashboard.ui.internals.server import Connection, add_routes, count_visitors, hesitate_to_accept
from dashboard.ui.internals.words import Words

DASHBOARD = Path(dashboard.__file__).parent
INTERNALS = DASHBOARD / "ui" / "internals"
LIBRARIES = ("panel", "bokeh")
NAMED_TUPLE = {"_replace", "_asdict", "_fields"}
UNDOCUMENTED = r"session_context\.session\b|panel\.io\.document|bokeh\.server\.views"
BOKEHS_CREATE = patch_doc.create  # taken before any test starts a server, which replaces it


def rendered(layout):
    doc = Document()
    root = rooted(layout).get_root(doc)
    doc.add_root(root)
    return root


@pytest.mark.parametrize("ours", [Box, Root, Words, Component, patches.PatchWriter])
def test_each_private_method_that_is_overridden_is_still_there(ours):
    own = [kind for kind in ours.__mro__ if kind.__module__.startswith("dashboard")]
    library = ours.__mro__[len(own)]
    overriding = {name for kind in own for name in vars(kind) if is_private(name)}
    overriding -= {
        "_send_children",
        "_is_in_browser",
        "_bokeh_model",
        "_abc_impl",
        "_param__private",
        "_param__parameters",
    }
    assert overriding
    assert [name for name in overriding if not hasattr(library, name)] == []


def test_a_box_sends_its_children_once_it_is_visible_and_then_keeps_them():
    box = group(text.pane("one"), visible=False, name="mine", min_width="5px")
    (model,) = rendered(box).children
    assert (model.elements, model.css_classes, model.styles["display"]) == ([], ["mine"], "none")
    box.visible = True
    (first,) = model.elements
    assert (first.text, model.styles["display"], model.styles["min-width"]) == (
        "one",
        "flex",
        "5px",
    )
    box.append(text.pane("two"))
    box.visible = False
    assert type(model).__name__ == "Pane"
    assert model.elements[0] is first
    assert [element.text for element in model.elements] == ["one", "two"]


def test_a_box_that_gains_or_loses_children_leaves_the_document_as_bokeh_would():
    box = group(text.pane("stays"))
    root = rooted(box).get_root(doc := Document())
    doc.add_root(root)
    doc.to_json()
    plot = figure(name="new")
    box.append(group(plot))
    assert set(doc.models) == root.references()
    assert doc.get_model_by_name("new") is plot and plot.title.document is doc
    assert plot not in doc.models.synced_references
    box.pop(-1)
    assert set(doc.models) == root.references()
    assert plot.document is None


def test_the_root_takes_no_size_from_its_children():
    def sizing(kind):
        child = pn.pane.HTML(sizing_mode="stretch_both")
        return kind(child, sizing_mode="stretch_width").get_root(Document()).sizing_mode

    assert (sizing(pn.Column), sizing(Root)) == ("stretch_both", "stretch_width")


def test_words_change_only_their_text_and_as_panel_would():
    html = '<b title="a &amp; b">ρ</b>'
    pane = text.pane("before")
    root = rendered(group(pane))
    (model,) = root.children[0].elements
    sheets, changed = model.stylesheets, []
    root.document.on_change(lambda event: changed.append(event.attr))
    pane.object = html
    assert changed == ["text"]
    assert model.stylesheets is sheets
    assert model.text == pn.pane.HTML(html).get_root(Document()).text


def test_a_component_has_its_script_and_styles_and_passes_messages_both_ways():
    class Echo(Component):
        script = "export function render() {}"
        css = "p { color: red }"

        def receive(self, message):
            self.send({"heard": message})

    echo = Echo()
    root = rendered(group(echo))
    (model,) = root.children[0].elements
    assert model.esm == Echo.script
    assert Echo.css in model.stylesheets
    sent = []
    root.document.on_change(lambda event: sent.append(event.msg_data.data))
    with set_curdoc(root.document):
        echo._process_event(DataEvent(model, data="hello"))
    assert sent == [{"heard": "hello"}]


def test_a_server_takes_routes_and_visitors_late_and_tells_when_a_visitor_has_left():
    sessions, waits = [], [0.01, 0]  # for the websocket, and the request before it

    class Hello(RequestHandler):
        def get(self):
            self.write("hello")

    async def until(condition):
        async with asyncio.timeout(30):
            while not condition():
                await asyncio.sleep(0.01)

    async def visit():
        server = Server({"/": sessions.append}, address="127.0.0.1", port=0)
        add_routes(server, ("/hello", Hello))
        server.start()
        hesitate_to_accept(server, lambda: waits.pop())
        host = f"127.0.0.1:{server.port}"
        try:
            assert (await AsyncHTTPClient().fetch(f"http://{host}/hello")).body == b"hello"
            token = generate_jwt_token(generate_session_id())
            socket = await websocket_connect(f"ws://{host}/ws", subprotocols=["bokeh", token])
            await socket.read_message()
            with set_curdoc(sessions[0]):
                connection = Connection()
            await until(lambda: connection.is_open)
            assert (count_visitors(server), waits) == (1, [])
            socket.close()
            await until(lambda: not connection.is_open)
            assert count_visitors(server) == 0
        finally:
            server.stop()

    asyncio.run(visit())


def test_panel_still_strands_overlapping_messages_and_ours_sends_them(monkeypatch):
    class Socket(WSHandler):
        def __init__(self):
            pass

    class Visitor:
        _socket = Socket()

    sent, doc = [], Document()
    monkeypatch.setattr(document, "dispatch_tornado", lambda _, msg: sent.append(msg) or [])
    monkeypatch.setitem(document._WRITE_MSGS, doc, {Visitor(): ["result"]})
    asyncio.run(tuning._dispatch(doc))
    assert sent == [], "Panel has mended this, so `_dispatch_all` can go"
    asyncio.run(tuning._dispatch_all(doc))
    assert sent == ["result"]
    assert "_dispatch_msgs" in inspect.getsource(document.schedule_write_events)


def test_bokeh_still_lets_go_at_a_failed_ping_and_ours_waits_for_the_close(monkeypatch):
    socket = Mock(**{"ping.side_effect": WebSocketClosedError})
    server = Mock(_clients=[ServerConnection(Mock(), socket, Mock(), Mock())])
    for ping, losses in (tuning._ping_if_open, 0), (tuning._send_ping, 1):
        monkeypatch.setattr(ServerConnection, "send_ping", ping)
        BokehTornado._keep_alive(server)
        assert server.client_lost.call_count == losses


def test_our_patches_say_what_bokehs_would_with_small_arrays_inside():
    def heard(create):
        """A new model in one message, then its data in the next."""
        doc, events = Document(), []
        doc.add_root(holder := Title(text="old"))
        known = doc.to_json().content["roots"]
        doc.on_change(events.append)
        reader, messages = Deserializer(), []
        reader.decode(known)
        source = ColumnDataSource({"x": [1]}, name="new")
        for change in (
            lambda: holder.update(tags=[holder.text, source]),
            lambda: source.update(data={"x": np.eye(3)[0], "y": [np.arange(9000.0), None, True]}),
        ):
            events.clear()
            change()
            messages.append(create(events))
        first, second = (
            reader.decode(each.content, each.buffers)["events"][0] for each in messages
        )
        assert second["model"] is first["new"][1]
        return first["new"][0], first["new"][1].name, second["data"], len(messages[1].buffers)

    *ours, our_buffers = heard(partial(patches.create, patch_doc))
    *theirs, their_buffers = heard(BOKEHS_CREATE)
    np.testing.assert_equal(ours, theirs)
    assert (our_buffers, their_buffers) == (1, 2)


def test_closed_pages_are_freed_once_and_only_in_a_lull(monkeypatch):
    clock, collected = iter([0, 1, 1, 2, 2, 2]), []  # two busy spells, then an idle one
    monkeypatch.setattr(tuning, "_LULL_SECONDS", 0.001)
    monkeypatch.setattr(tuning, "time", SimpleNamespace(thread_time=lambda: next(clock)))
    monkeypatch.setattr(tuning, "gc", SimpleNamespace(collect=lambda: collected.append([*clock])))

    async def two_pages_close():
        await asyncio.gather(tuning._collect_in_a_lull(), tuning._collect_in_a_lull())

    asyncio.run(two_pages_close())
    assert collected == [[]]
    assert "_garbage_collect" in inspect.getsource(document._destroy_document)


def test_what_tuning_sets_is_still_read():
    for name in "_add_busy_event", "_remove_busy_event":
        assert name in inspect.getsource(pn.reactive.Syncable._process_events)
    assert "self._debounce" in inspect.getsource(pn.reactive.Syncable._server_change)
    assert {"design", "browser_info"} <= set(pn.config.param)
    assert "_check_callback(" in inspect.getsource(callback_manager.PropertyCallbackManager)
    assert "perform_document_validation" in vars(type(settings))
    assert list(inspect.signature(tuning._open).parameters) == ["self"]
    assert callable(WSHandler.set_nodelay)


def test_remembered_defaults_are_those_of_bokeh_and_no_model_shares_a_list(monkeypatch):
    def written():
        plot = figure()
        plot.multi_line([[1, 2]], [[3, 4]])
        themed = Document(theme=Theme(json={"attrs": {"Title": {"standoff": 33}}}))
        themed.add_root(plot)
        values = [
            (type(model).__name__, name, repr(value))
            for model in [*plot.references(), Title(), Slider(start=0, end=1, value=0)]
            for name, value in model.properties_with_values(include_undefined=True).items()
        ]
        return sorted(re.sub(r"id='\w+'", "", " ".join(each)) for each in values)

    defaults.remember()
    first, again = written(), written()
    assert defaults._constants[Title, "standoff"] == 10
    assert Title().tags is not Title().tags
    monkeypatch.setattr(PropertyDescriptor, "_get_default", defaults._get_default)
    monkeypatch.setattr(PropertyDescriptor, "has_unstable_default", defaults._has_unstable_default)
    monkeypatch.setattr(
        HasProps, "_overridden_defaults", classmethod(defaults._overridden_defaults)
    )
    assert first == again == written()
    assert "Title standoff 33" in first


def test_only_a_visitor_who_left_is_kept_from_the_log():
    def record(error):
        return logging.makeLogRecord({"exc_info": (type(error), error, None)})

    assert not tuning._is_news(record(WebSocketClosedError()))
    assert tuning._is_news(record(ValueError()))


def is_private(name):
    return name.startswith("_") and not name.startswith("__") and name != "_"


def is_own(node):
    return isinstance(node, ast.Name) and node.id in ("self", "cls")


def defined_names(tree):
    """Functions, assigned names, and attributes of `self`."""
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.Attribute) and is_own(node.value):
            yield node.attr


def private_uses(source, namespace, our_names):
    """`namespace` holds the source's classes. `our_names` may be used on any object."""
    tree = ast.parse(source)
    found = re.findall(UNDOCUMENTED, source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and not is_own(node.value):
            if is_private(node.attr) and node.attr not in our_names | NAMED_TUPLE:
                found.append(node.attr)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith(LIBRARIES):
            names = [*node.module.split("."), *(alias.name for alias in node.names)]
            found += filter(is_private, names)
        elif isinstance(node, ast.ClassDef) and hasattr(namespace, node.name):
            bases = getattr(namespace, node.name).__mro__
            theirs = {n for b in bases if b.__module__.startswith(LIBRARIES) for n in vars(b)}
            found += filter(is_private, theirs & set(defined_names(node)))
    return sorted(set(found))


def outside_internals(*patterns):
    paths = [path for pattern in patterns for path in DASHBOARD.rglob(pattern)]
    return [path for path in paths if INTERNALS not in path.parents]


@pytest.mark.slow
def test_no_other_python_uses_a_private_part():
    sources = {path: path.read_text(encoding="utf-8") for path in outside_internals("*.py")}
    core = [path.read_text(encoding="utf-8") for path in Path(emcore.__path__[0]).rglob("*.py")]
    ours = {name for each in [*sources.values(), *core] for name in defined_names(ast.parse(each))}
    found = {}
    for path, source in sources.items():
        module = None
        if re.search("^class ", source, re.MULTILINE):
            name = ".".join(path.relative_to(DASHBOARD.parent).with_suffix("").parts)
            module = importlib.import_module(name)
        if uses := private_uses(source, module, ours):
            found[path] = uses
    assert found == {}


def test_no_other_javascript_reaches_into_bokeh():
    reaching = re.compile(r"Bokeh\.require|\._[a-z]")
    paths = outside_internals("*.js", "*.html")
    assert [path for path in paths if reaching.search(path.read_text(encoding="utf-8"))] == []


def test_the_search_finds_each_kind_of_use():
    source = """
from bokeh.core._templates import FILE
class Mine(Component):
    _esm = ""
    def poke(self, server):
        self._send_msg(server._tornado, self._own, server._ours, doc.session_context.session)
"""
    found = private_uses(source, SimpleNamespace(Mine=Component), {"_ours"})
    assert found == ["_esm", "_send_msg", "_templates", "_tornado", "session_context.session"]
