"""The server's end of keeping a visitor's work in their browser.

A *work* is a scenario as it goes on changing. Each has its own place in the browser's store, and
whatever replaces the whole scenario begins a new one, so that the old one stays there.
"""

import asyncio
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

import panel as pn

from dashboard.models import Scenario
from dashboard.models.history import History, Snapshot, differences
from dashboard.models.pieces import Pieces
from dashboard.ui.kept_work import KeptWork

_PAUSE_MS = 400  # from a change to its sending, so that the plots come first
_NAMED_FILES = 3
_HOLD_SECONDS = 120  # a reload from a busy server can outlast the page that it replaces


@dataclass
class _Work:
    """A page's present work, as the next page in its tab may ask for it."""

    user: str
    id: str
    snapshot: Snapshot | None = None  # a page that is only looked at has none


_works: WeakValueDictionary[str, _Work] = WeakValueDictionary()  # by their pages' secret tokens


class Keeper:
    def __init__(self, scenario: Scenario, history: History, user: str, **style: Any) -> None:
        self._scenario = scenario
        self._history = history
        self._pieces = Pieces(scenario)
        self._opening = Scenario().snapshot()
        self._work = _Work(user, _new_id())
        self._document = pn.state.curdoc
        self._timeout = None
        services: dict[str, Callable[..., Any]] = {
            "resume": self._resume,
            "open": self._open,
            "drop_link": self._drop_link,
            "start_afresh": self._start_afresh,
            "flush": self._flush,
            "piece": self._pieces.piece,
        }
        self.button = KeptWork(services, user=user, token=secrets.token_urlsafe(24), **style)
        _works[self.button.token] = self._work
        if self._document is not None:
            self._document.on_session_destroyed(partial(_hold_for_a_while, self._work))
        scenario.param.watch(self._send_soon, "changed")

    def replace(self, snapshot: Snapshot, work_id: str | None = None) -> None:
        """Turn to other work, and leave the present one in the browser's store."""
        self._flush()
        self._work.id = work_id or _new_id()
        self._history.end_step()
        self._scenario.restore(snapshot)
        self._history.end_step()
        self._send()

    def _resume(self, token: str, same_work: bool) -> dict[str, bool] | None:
        """Take over from the page that this tab had before, if the server still holds it.

        It has even a change that was made too late for the browser to hear back and store.
        """
        previous = _works.get(token)
        if previous is None or previous.user != self._work.user or previous.snapshot is None:
            return None
        self._arrive_at(previous.snapshot, previous.id if same_work else None)
        return {"is_opening": self._is_opening()}

    def _open(self, text: str, work_id: str | None, on_arrival: bool) -> None:
        stored = Scenario()
        stored.load_json(text)
        if on_arrival:
            self._arrive_at(stored.snapshot(), work_id)
        else:
            self.replace(stored.snapshot())

    def _arrive_at(self, snapshot: Snapshot, work_id: str | None) -> None:
        """There is nothing to undo, unless the visitor was quicker than their stored work."""
        was_untouched = not self._history.can_undo
        self.replace(snapshot, work_id)
        if was_untouched:
            self._history.clear()

    def _start_afresh(self) -> None:
        self.replace(Scenario().snapshot())

    def _drop_link(self) -> None:
        """The address was left in the tab by another user."""
        self._scenario.restore(Scenario().snapshot())
        self._history.clear()
        self._cancel_sending()
        self._work.snapshot = None

    def _send_soon(self, _: Any) -> None:
        self._work.snapshot = self._scenario.snapshot()
        if self._document is not None and not self._timeout:
            self._timeout = self._document.add_timeout_callback(self._send_now, _PAUSE_MS)

    def _flush(self) -> None:
        if self._timeout:
            self._send()

    def _cancel_sending(self) -> None:
        if self._timeout:
            self._document.remove_timeout_callback(self._timeout)
            self._timeout = None

    def _send_now(self) -> None:
        self._timeout = None
        self._send()

    def _send(self) -> None:
        self._cancel_sending()
        self.button.keep(
            {
                "id": self._work.id,
                "outline": self._pieces.outline(),
                "link": self._scenario.to_link(),
                "files": _in_few_words(list(self._scenario.project.files)),
                "is_opening": self._is_opening(),
            }
        )

    def _is_opening(self) -> bool:
        return not differences(self._scenario.snapshot(), self._opening)


def _hold_for_a_while(work: _Work, _session: Any) -> None:
    asyncio.get_running_loop().call_later(_HOLD_SECONDS, lambda: work)


def _new_id() -> str:
    return secrets.token_hex(8)


def _in_few_words(names: list[str]) -> str:
    listed = ", ".join(names[:_NAMED_FILES])
    if len(names) > _NAMED_FILES:
        return f"{listed} and {len(names) - _NAMED_FILES} more"
    return listed
