"""What Bokeh's server knows, and has no documented way to tell."""

from collections.abc import Callable
from typing import Any

import panel as pn


def add_routes(server: Any, *routes: tuple[Any, ...]) -> None:
    """Put Tornado routes ahead of the server's own. Their patterns get no prefix."""
    server._tornado.add_handlers(".*", list(routes))


def count_visitors(server: Any) -> int:
    return len(server._tornado._clients)


def hesitate_to_accept(server: Any, seconds: Callable[[], float]) -> None:
    """Leave each new connection to other processes for so long."""
    loop = server.io_loop

    def take_over(socket: Any) -> None:
        _, accept = loop.handlers[socket.fileno()]

        def listen_again() -> None:
            loop.update_handler(socket, loop.READ)
            accept(socket, loop.READ)  # which does nothing if another has been quicker

        def hear(*_: Any) -> None:
            if wait := seconds():
                loop.update_handler(socket, 0)
                loop.call_later(wait, listen_again)
            else:
                accept(socket, loop.READ)

        loop.remove_handler(socket)
        loop.add_handler(socket, hear, loop.READ)

    for socket in server._http._sockets.values():
        take_over(socket)


class Connection:
    """To the browser of the visitor who is being served."""

    def __init__(self) -> None:
        self._session = pn.state.curdoc.session_context.session

    @property
    def is_open(self) -> bool:
        return self._session.connection_count > 0
