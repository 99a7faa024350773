"""A class on one server of its own, on loopback. Arguments go to `emscope serve`.

With none, it is served as docs/teaching.md says for 30 visitors. `--memory` adds 200 short visits.
The visitors speak Bokeh's protocol with no browser, so the times leave out painting.
"""

import asyncio
import json
import re
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

from servers import EMSCOPE, Server, serving

VISITORS = 30
SECONDS = 20
VISITS = 100  # between two readings of the server's memory
_RESULT = re.compile(r"smoothest model at rms (\d\.\d\d)")


def models(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and "id" in node and "attributes" in node:
        yield node
    if isinstance(node, dict):
        yield from models(list(node.values()))
    elif isinstance(node, list):
        for child in node:
            yield from models(child)


class Visitor:
    target = 1.0  # where its slider stands

    async def arrive(self, url: str, page: str = "occam") -> "Visitor":
        html = await AsyncHTTPClient().fetch(f"{url}?page={page}", request_timeout=120)
        token = re.findall(r'"token":\s*"([^"]+)"', html.body.decode())[0]
        self.socket = await websocket_connect(f"ws{url[4:]}ws", subprotocols=["bokeh", token])
        self.socket.protocol.set_nodelay(True)  # as browsers do
        await self.hears("ACK")
        self.send("PULL-DOC-REQ", {})
        self.document = json.loads(await self.hears('"roots"'))
        self.event("document_ready")
        return self

    def send(self, kind: str, content: dict[str, Any]) -> None:
        for part in {"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content:
            self.socket.write_message(json.dumps(part))

    def event(self, name: str, **values: Any) -> None:
        data = {
            "type": "event",
            "name": name,
            "values": {"type": "map", "entries": list(values.items())},
        }
        self.send(
            "PATCH-DOC",
            {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}]},
        )

    async def hears(self, words: str) -> str:
        while True:
            frame = await asyncio.wait_for(self.socket.read_message(), 45)
            assert frame is not None, "the server closed the connection"
            if isinstance(frame, str) and words in frame:
                return frame

    async def slide(self, targets: list[float], delay: float, seconds: float) -> list[float]:
        """The time from each move to its result. A move waits for the last, as a person's would."""
        box = next(
            m
            for m in models(self.document)
            if "control-target" in m["attributes"].get("css_classes", [])
        )
        slider = next(m for m in models(box) if m["name"].endswith("Slider"))
        times: list[float] = []
        await asyncio.sleep(delay)
        until = time.perf_counter() + seconds
        while (began := time.perf_counter()) < until:
            target = self.target = targets[1] if self.target == targets[0] else targets[0]
            change = {
                "kind": "ModelChanged",
                "model": {"id": slider["id"]},
                "attr": "value",
                "new": target,
            }
            self.send("PATCH-DOC", {"events": [change]})
            while (
                rms := float(_RESULT.findall(await self.hears("smoothest model at rms"))[-1])
            ) != target:
                assert rms in (1, *targets), "another visitor's result came here"
            times.append(time.perf_counter() - began)
            await asyncio.sleep(min(1, seconds) - times[-1])
        return times

    async def keep_inverting(self, is_running: asyncio.Event) -> None:
        """On the Profile page: press Invert again whenever a run has made its last iteration."""
        button = next(m for m in models(self.document) if m["attributes"].get("label") == "Invert")
        while True:
            self.event("button_click", model={"id": button["id"]})
            await self.hears("iteration 0")
            is_running.set()
            await self.hears("finding what the data see")


async def slide_all(visitors: list[Visitor], label: str, alone: float | None = None) -> float:
    """Gives the 95th percentile, and prints it over that of a visitor who is `alone`."""
    moves = [
        v.slide([(110 + i) / 100, (150 + i) / 100], i / len(visitors), SECONDS)
        for i, v in enumerate(visitors)
    ]
    median, high = 1e3 * np.percentile(np.concatenate(await asyncio.gather(*moves)), [50, 95])
    ratio = f", {high / alone:.1f} times a lone visitor's" if alone else ""
    print(f"{label}: median {median:.0f} ms, 95th percentile {high:.0f} ms{ratio}", flush=True)
    return high


async def hold_class(url: str) -> None:
    visitors = [await Visitor().arrive(url)]
    alone = await slide_all(visitors, "One visitor")
    visitors += [await Visitor().arrive(url) for _ in range(VISITORS - 1)]
    await slide_all(visitors, f"{VISITORS} visitors", alone)

    other, is_running = await Visitor().arrive(url, "profile"), asyncio.Event()
    job = asyncio.create_task(other.keep_inverting(is_running))
    await asyncio.wait_for(is_running.wait(), 120)
    await slide_all(visitors, f"{VISITORS} visitors and a 2-D inversion", alone)
    assert job.cancel(), job.exception()
    for visitor in *visitors, other:
        visitor.socket.close()


async def report_memory(server: psutil.Process, visits: int) -> None:
    await asyncio.sleep(35)  # a closed page is kept for 15 s, and then freed in a lull
    size = sum(p.memory_info().rss for p in [server, *server.children()]) / 2**20
    print(f"After {visits} more visits: {size:.0f} MB", flush=True)


async def come_and_go(server: Server) -> None:
    await report_memory(server.process, 0)
    for visits in VISITS, 2 * VISITS:
        for _ in range(VISITS):
            visitor = await Visitor().arrive(server.url)
            visitor.socket.close()
        await report_memory(server.process, visits)


async def main(server: Server) -> None:
    server.finish_starting()
    await hold_class(server.url)
    if "--memory" in sys.argv:
        await come_and_go(server)
    print(f"{server.log.read_text().count('Traceback')} errors in the server's log")


if __name__ == "__main__":
    options = [word for word in sys.argv[1:] if word != "--memory"] or ["--processes", "2"]
    with serving(*EMSCOPE, *options) as served:
        asyncio.run(main(served))
