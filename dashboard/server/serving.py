"""Serving the shell to its visitors."""

import errno
import gc
import ipaddress
import os
import re
import sys
import webbrowser
from collections.abc import Callable, Sequence
from pathlib import Path

import panel as pn
from bokeh.server.util import bind_sockets
from panel.io.resources import LOCAL_DIST
from threadpoolctl import threadpool_limits
from tornado.ioloop import PeriodicCallback
from tornado.process import task_id
from tornado.web import RedirectHandler

import emcore
from dashboard.apps.page.background import prepare_kernels
from dashboard.apps.page.queue import QUEUE
from dashboard.apps.shell.shell import PAGES, Shell
from dashboard.guide.shelf import Shelf, read_shelf
from dashboard.models.scenario import MAX_SCENARIO_BYTES
from dashboard.server import warm_up
from dashboard.server.logins import login_keywords
from dashboard.server.pulse import Pulse, PulseHandler
from dashboard.server.sharing import Sharing
from dashboard.ui.internals import tuning
from dashboard.ui.internals.server import add_routes
from dashboard.ui.text import static

_USUAL_PORT = 5006
_TURN_SECONDS = 0.001  # a move gives up Python many times, and a busy job would keep it 5 ms each


def serve(
    address: str,
    port: int | None,
    origins: Sequence[str],
    open_browser: bool,
    announce: Callable[[str], None],
    *,
    jobs: int | None = None,
    processes: int = 1,
    prefix: str = "",
    users: Path | None = None,
    lessons: Sequence[Path] = (),
) -> None:
    """Serve until interrupted. Without a `port`, take the usual one or else any that is free."""
    tuning.install()
    login = login_keywords(users)
    shelf = read_shelf(PAGES, lessons)
    QUEUE.slots = jobs or QUEUE.slots
    threadpool_limits(1)  # visitors have a thread each, and BLAS's own would fight them
    sys.setswitchinterval(_TURN_SECONDS)
    port = _free_port(address, port)
    if processes > 1:  # before they fork, so that they share them
        announce("Preparing the kernels; the first time, this takes some seconds.")
        warm_up.soundings()
        warm_up.the_rest()
    else:
        prepare_kernels(warm_up.compile_apart)
    host = _host(address)
    own = [f"{name}:{port}" for name in ("localhost", "127.0.0.1", host) if "[" not in name]
    gc.freeze()  # the libraries are here to stay, and need not be searched for garbage
    parent = os.getpid()
    folder = prefix.strip("/")
    pulse, sharing = Pulse(processes), Sharing(processes)
    server = pn.serve(
        {"/": lambda: _visit(shelf)},
        address=address,
        port=port,
        websocket_origin=[*own, *origins],
        websocket_max_message_size=MAX_SCENARIO_BYTES * 3 // 2,
        title="emscope",
        location=False,
        show=False,
        start=False,
        verbose=False,
        num_procs=processes,
        prefix=folder,
        extra_patterns=[("/pulse", PulseHandler, {"pulse": pulse})],
        check_unused_sessions_milliseconds=5000,
        keep_alive_milliseconds=20_000,  # proxies close a quiet websocket
        **login,
    )
    if folder:  # without its last slash, every relative address would be wrong
        to_folder = re.escape(f"/{folder}"), RedirectHandler, {"url": f"/{folder}/"}
        add_routes(server, to_folder)
    server.start()
    pulse.start()
    if os.getpid() != parent:  # one of several processes, which must not outlive the first
        sharing.start(server)

        def follow_parent() -> None:
            if os.getppid() != parent:
                server.io_loop.stop()

        PeriodicCallback(follow_parent, 1000).start()
    url = f"http://{host}:{port}/{folder}".removesuffix("/") + "/"
    is_first = not task_id()
    if is_first:
        if login or address != "127.0.0.1":
            announce("Visitors must log in." if login else "Visitors need no password.")
        announce(f"emscope is at {url} (Ctrl-C stops it)")
    if open_browser and is_first:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    try:
        server.io_loop.start()
    except KeyboardInterrupt:
        server.stop()


def _visit(shelf: Shelf) -> pn.Column:
    arguments = pn.state.session_args
    page, link = (arguments.get(key, [b""])[0].decode(errors="replace") for key in ("page", "s"))
    # Panel's own templates would add four roots, and Bokeh walk every model again for each.
    pn.state.curdoc.template = static("shell.html")
    # A websocket may reach another process than its page did, which would send to a CDN for styles.
    pn.state.curdoc.template_variables.update(
        scripts=[tuning.SCRIPT, static("notices.js"), static("connection.js")],
        dist_url=LOCAL_DIST,
    )
    return Shell(page, link, user=pn.state.user or "", shelf=shelf).layout()


def _free_port(address: str, port: int | None) -> int:
    try:
        sockets, bound = bind_sockets(address, _USUAL_PORT if port is None else port)
    except OSError as error:
        if port is None and error.errno == errno.EADDRINUSE:
            return _free_port(address, 0)
        cause = (error.strerror or str(error)).lower()
        raise emcore.InputError(f"cannot listen on {address}, port {port}: {cause}") from None
    for socket in sockets:
        socket.close()
    return bound


def _host(address: str) -> str:
    """The address as it stands in a URL."""
    if _is_wildcard(address):
        return "127.0.0.1"
    return f"[{address}]" if ":" in address else address


def _is_wildcard(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_unspecified
    except ValueError:
        return False
