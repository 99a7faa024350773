"""Doing something once the visitor has paused."""

from collections.abc import Callable

import panel as pn


class Later:
    def __init__(self, action: Callable[[], object], milliseconds: int) -> None:
        self._action, self._milliseconds = action, milliseconds
        self._timeout = None

    def restart(self) -> None:
        """Begin the wait anew. Outside a served page, nothing is done."""
        if (document := pn.state.curdoc) is None:
            return
        if self._timeout:
            document.remove_timeout_callback(self._timeout)
        self._timeout = document.add_timeout_callback(self._act, self._milliseconds)

    def _act(self) -> None:
        self._timeout = None
        self._action()
