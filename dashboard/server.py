"""The served site."""

import errno
import ipaddress
import webbrowser
from collections.abc import Callable, Sequence

import panel as pn
from bokeh.server.util import bind_sockets

import emcore
from dashboard.apps.site import Site
from dashboard.models.scenario import MAX_SCENARIO_BYTES

_USUAL_PORT = 5006


def serve(
    address: str,
    port: int | None,
    origins: Sequence[str],
    open_browser: bool,
    announce: Callable[[str], None],
) -> None:
    """Serve until interrupted. Without a `port`, take the usual one or else any that is free."""
    port = _free_port(address, port)
    announce("Preparing the kernels; the first time, this takes some seconds.")
    joint = [emcore.datasets.load("joint-schlumberger"), emcore.datasets.load("joint-mt")]
    emcore.result_summary(emcore.occam(joint))
    emcore.datasets.wheelock_csem_survey().predict(emcore.datasets.RESERVOIR.under_sea(1000))
    emcore.tensor.appraise(emcore.datasets.commemi_site(), 3)
    host = "127.0.0.1" if _is_wildcard(address) else f"[{address}]" if ":" in address else address
    own = [f"{name}:{port}" for name in ("localhost", "127.0.0.1", host) if "[" not in name]
    server = pn.serve(
        {"/": _visit},
        address=address,
        port=port,
        websocket_origin=[*own, *origins],
        websocket_max_message_size=MAX_SCENARIO_BYTES * 3 // 2,
        title="emscope",
        show=False,
        start=False,
        verbose=False,
    )
    server.start()
    url = f"http://{host}:{port}/"
    announce(f"emscope is at {url} (Ctrl-C stops it)")
    if open_browser:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    try:
        server.io_loop.start()
    except KeyboardInterrupt:
        server.stop()


def _visit() -> pn.template.BootstrapTemplate:
    arguments = pn.state.session_args
    page, link = (arguments.get(key, [b""])[0].decode(errors="replace") for key in ("page", "s"))
    return Site(page, link).template()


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


def _is_wildcard(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_unspecified
    except ValueError:
        return False
