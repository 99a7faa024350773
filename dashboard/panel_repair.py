"""A repair to Panel 1.9, whose server can strand a message under load.

When two dispatches overlap, the first clears a flag that the second needs. That one's messages then
wait for the next change, and the visitor is left with a stale result.
"""

from typing import Any

from panel.io import document

_dispatch = document._dispatch_msgs


async def _dispatch_all(doc: Any) -> None:
    if doc in document._WRITE_MSGS:
        document._WRITE_BLOCK[doc] = True
    await _dispatch(doc)


def install() -> None:
    document._dispatch_msgs = _dispatch_all
