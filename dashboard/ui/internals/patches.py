"""A cheaper way to write the messages that carry changes to the browser.

For each message Bokeh lists every model of the page, and sends each array as two frames of its own.
"""

import base64
import gzip
from typing import Any

from bokeh.core.serialization import Serializer
from bokeh.model import Model
from bokeh.protocol.messages.patch_doc import patch_doc

_PLAIN = (str, bool, type(None))
_SMALL_BYTES = 16_384  # a larger array is worth its own frames


class PatchWriter(Serializer):
    def __init__(self, models: Any) -> None:
        super().__init__()
        self._models = models

    def encode(self, value: Any) -> Any:
        if type(value) in _PLAIN:
            return value
        if type(value) is list and all(type(each) is str for each in value):  # such as tooltips
            return list(value)
        if isinstance(value, Model) and self._is_in_browser(value):
            return value.ref
        return super().encode(value)

    def _is_in_browser(self, model: Model) -> bool:
        return self._models.get_by_id(model.id) is model and model not in self._models._new_models

    def _encode_bytes(self, content: bytes | memoryview) -> Any:
        if memoryview(content).nbytes > _SMALL_BYTES:
            return super()._encode_bytes(content)
        packed = gzip.compress(bytes(content), compresslevel=0, mtime=0)  # BokehJS expects gzip
        return {"type": "bytes", "data": base64.b64encode(packed).decode()}


def create(kind: type[patch_doc], events: list[Any], **metadata: Any) -> patch_doc:
    """In the place of `patch_doc.create`."""
    (document,) = {event.document for event in events}
    writer = PatchWriter(document.models)
    message = kind(kind.create_header(), metadata, {"events": writer.encode(events)})
    document.models.flush_synced(lambda model: not writer.has_ref(model))
    message.add_buffers(*writer.buffers)
    return message
