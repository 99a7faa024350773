"""When a page works: off the event loop, only while it is shown, and on the newest settings."""

import asyncio
import inspect
import time
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple, Protocol

import panel as pn

from dashboard.apps.page.background import LONG_WORK, kernels_at_hand
from dashboard.apps.page.messages import Messages
from dashboard.apps.page.queue import Waiting
from dashboard.apps.page.work import Draw, Slow, Work
from dashboard.ui.internals.server import Connection
from emcore import InputError

_PATIENCE = 0.4  # s: longer work shows its progress, and gives way to newer work


class Scheduled(Protocol):
    """What the scheduler needs of a page. `Page` describes each."""

    messages: Messages

    def inputs(self) -> object: ...
    def work(self) -> Work: ...
    def say(self, finding: str, tone: str) -> None: ...
    def succeed(self, draw: Draw) -> None: ...
    def refuse(self, cause: str) -> None: ...
    def stopped(self) -> None: ...
    def report_fault(self, error: Exception) -> None: ...


class _Step(NamedTuple):
    """Where a spell of work has led."""

    draw: Draw
    is_last: bool = False
    is_waiting: bool = False  # for its turn in the queue


class Scheduler:
    def __init__(self, page: Scheduled) -> None:
        self._page = page
        self._layout: Any = None  # until there is one, there is nothing to draw on
        self._inputs: object = None  # of the work last begun
        self.is_shown = True
        self._is_stale = True
        self._is_running = False
        self._is_stopping = False
        self._has_reported = False

    def start(self, layout: Any) -> None:
        self._layout = layout
        self.set_shown(self.is_shown)

    def set_shown(self, shown: bool) -> None:
        self.is_shown = shown
        if self._is_stale and self._can_begin():
            # Quick work is drawn before the page goes out, so that it opens complete.
            with closing(self._begin()) as work:
                step = self._advance(work)
            self._draw_now(step.draw)
            if not step.is_last:
                self.refresh()

    def refresh_if_changed(self) -> None:
        if self._page.inputs() != self._inputs:
            self.refresh()

    def refresh(self) -> None:
        self._is_stale = True
        self._is_stopping = False
        if not self._can_begin():
            return
        is_served = pn.state.curdoc and pn.state.curdoc.session_context
        if is_served:
            self._work_in_background()
        else:
            self._work_at_once()

    def stop(self) -> None:
        if self._is_running:
            self._is_stopping = True
            self._page.messages.disable_stop()
            self._page.say("Stopping when this step ends", "caution")

    def _can_begin(self) -> bool:
        return self._layout is not None and self.is_shown and not self._is_running

    def _work_at_once(self) -> None:
        """As in a notebook, where the cell waits for it."""
        with closing(self._begin()) as work:
            while True:
                step = self._advance(work)
                self._draw_now(step.draw)
                pn.io.push_notebook(self._layout)
                if step.is_last:
                    return

    def _work_in_background(self) -> None:
        self._is_running = True
        start = partial(pn.state.execute, self._catch_up)
        if pn.state.loaded:
            start()
        else:
            pn.state.onload(start)

    async def _catch_up(self) -> None:
        connection = Connection()
        loop = asyncio.get_running_loop()
        try:
            while self._is_stale and self.is_shown:
                work = self._begin()
                timer = loop.call_later(_PATIENCE, self._draw_soon, self._offer_stop)
                try:
                    await self._see_through(work, connection)
                finally:
                    timer.cancel()
                    if inspect.getgeneratorstate(work) != inspect.GEN_CLOSED:
                        # This frees its place in the queue, and may wait for processes to end.
                        await asyncio.to_thread(work.close)
        finally:
            self._is_running = False
            if connection.is_open and self._page.messages.offers_stop:
                self._draw_soon(self._page.messages.withdraw_stop)

    async def _see_through(self, work: Work, connection: Connection) -> None:
        """Until it is done, outdated or stopped, or its visitor has left."""
        loop = asyncio.get_running_loop()
        threads = None  # the usual ones, for the first spell: it is all that most moves need
        while not self._is_stale and connection.is_open:
            step = await loop.run_in_executor(threads, self._advance, work)
            threads = LONG_WORK
            if not connection.is_open:
                return
            self._has_reported = True
            drawn = self._draw_soon(step.draw)
            if step.is_last:
                return
            while connection.is_open and not drawn.done():  # or draws could pile up before clicks
                await asyncio.wait([drawn], timeout=_PATIENCE)
            if step.is_waiting:
                await asyncio.sleep(_PATIENCE)
            if self._is_stopping:
                self._draw_soon(self._page.stopped)
                return

    def _offer_stop(self) -> None:
        if not self._is_running:  # it ended while this waited for its turn
            return
        self._page.messages.offer_stop()
        if not self._has_reported:
            self._page.say("Working", "caution")

    def _begin(self) -> Work:
        self._is_stale = False
        self._has_reported = False
        self._inputs = self._page.inputs()
        try:
            with kernels_at_hand():
                return self._page.work()
        except InputError as error:
            return _failing(error)

    def _advance(self, work: Work) -> _Step:
        """Work until there is something to draw, or it is time to say how it goes."""
        page = self._page
        until = time.monotonic() + _PATIENCE
        try:
            while isinstance(progress := _next(work), str):
                if isinstance(progress, Waiting):
                    return _Step(partial(page.say, progress, "caution"), is_waiting=True)
                if isinstance(progress, Slow) or time.monotonic() > until:
                    return _Step(partial(page.say, f"Working: {progress}", "caution"))
                if self._is_stale and self._has_reported:  # a drag has had something to show
                    return _Step(lambda: None)
            return _Step(partial(page.succeed, progress))
        except StopIteration as end:
            return _Step(partial(page.succeed, end.value), is_last=True)
        except InputError as error:
            return _Step(partial(page.refuse, str(error)), is_last=True)
        except Exception as error:
            return _Step(partial(page.report_fault, error), is_last=True)

    def _draw_soon(self, draw: Draw) -> asyncio.Future[None]:
        drawn = asyncio.get_running_loop().create_future()

        def in_its_turn() -> None:
            drawn.set_result(None)  # which is heard only after the draw, even if that fails
            self._draw_now(draw)

        pn.state.execute(in_its_turn, schedule=True)
        return drawn

    def _draw_now(self, draw: Draw) -> None:
        with pn.io.hold(), kernels_at_hand():
            try:
                draw()
            except Exception as error:
                self._page.report_fault(error)


def _next(work: Work) -> str | Draw:
    with kernels_at_hand():
        return next(work)


def _failing(error: InputError) -> Work:
    """Work that fails at its first step, so that all failures take one path."""
    raise error
    yield
