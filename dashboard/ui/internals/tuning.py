"""What the served shell changes in Panel and Bokeh. `tuning.js` does so in the browser."""

import asyncio
import gc
import logging
import time
from contextlib import suppress
from importlib.resources import files
from typing import Any

import panel as pn
from bokeh.protocol.messages.patch_doc import patch_doc
from bokeh.server.connection import ServerConnection
from bokeh.server.views.ws import WSHandler
from bokeh.settings import settings
from bokeh.util import callback_manager
from panel.io import document
from tornado.websocket import WebSocketClosedError

from dashboard.ui.internals import defaults, patches

SCRIPT = (files(__package__) / "tuning.js").read_text(encoding="utf-8")

_LULL_SECONDS = 3
_BUSY_SHARE = 0.04  # of the event loop's time

_waiting_for_a_lull = asyncio.Lock()
_dispatch = document._dispatch_msgs
_open = WSHandler.open
_send_ping = ServerConnection.send_ping


async def _dispatch_all(doc: Any) -> None:
    """When two dispatches overlap, the first clears a flag that the second needs. That one's
    messages would wait for the next change, and leave the visitor with a stale result."""
    if doc in document._WRITE_MSGS:
        document._WRITE_BLOCK[doc] = True
    await _dispatch(doc)


def _open_without_delay(socket: WSHandler) -> Any:
    """A message is several small frames, and TCP would hold the later ones back for 40 ms."""
    socket.set_nodelay(True)
    return _open(socket)


def _ping_if_open(connection: ServerConnection) -> None:
    """Bokeh would let go of a visitor who has just left, and then fail on their last messages."""
    with suppress(WebSocketClosedError):
        _send_ping(connection)


async def _collect_in_a_lull() -> None:
    """Freeing closed pages stops everything for half a second, if a class is there.

    Should there be no lull, Python itself collects once the garbage has grown large.
    """
    if _waiting_for_a_lull.locked():
        return
    async with _waiting_for_a_lull:
        is_busy = True
        while is_busy:
            before = time.thread_time()
            await asyncio.sleep(_LULL_SECONDS)
            is_busy = time.thread_time() - before > _BUSY_SHARE * _LULL_SECONDS
        gc.collect()


def _is_news(record: logging.LogRecord) -> bool:
    """A visitor may leave in the middle of a message."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def install() -> None:
    defaults.remember()
    logging.getLogger("asyncio").addFilter(_is_news)
    document._dispatch_msgs = _dispatch_all
    patch_doc.create = classmethod(patches.create)
    # These serve a sign of being busy, which no page of ours shows.
    type(pn.state)._add_busy_event = type(pn.state)._remove_busy_event = lambda *_: None
    document._garbage_collect = _collect_in_a_lull
    WSHandler.open = _open_without_delay
    ServerConnection.send_ping = _ping_if_open
    pn.reactive.Syncable._debounce = 0  # a page already skips to the newest value
    pn.config.design = pn.theme.Design  # no style sheets but ours
    callback_manager._check_callback = lambda *_, **__: None  # it inspects each one at each visit
    # Each of these walks every model of every visit.
    settings.perform_document_validation = False
    pn.config.browser_info = False
