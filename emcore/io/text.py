"""Bytes to text, however the file was saved."""

import codecs
import re

from emcore.checks import InputError

_MARKS = [  # UTF-32's marks begin with UTF-16's, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
CODE_PAGE_NOTE = "If its words look wrong, save it as UTF-8: it is read as Western."
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode_lines(content: bytes) -> list[str]:
    """The file's lines. Text that is not Unicode is taken as Windows-1252.

    A wrong guess at a code page can only misspell a name: numbers are the same in all of them.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    odd_zeros = head[1::2].count(0) - head[::2].count(0)
    if encoding is None and abs(odd_zeros) > len(head) / 4:
        encoding = "utf-16-le" if odd_zeros > 0 else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = content.decode(encoding or "cp1252", errors="replace")
    text = text.replace("\ufeff", "").replace("\xa0", " ").rstrip("\x00\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in text:
        text = "\n".join(map(_without_padding, text.split("\n")))
    if not text.strip():
        raise InputError("the file is empty")
    if len(_CONTROL.findall(text, 0, 4000)) > 0.01 * min(len(text), 4000):
        raise InputError(
            "this is not a text file: expected MT, CSEM or TEM data as text, or a CSV or xlsx table"
        )
    return text.split("\n")


def is_in_a_code_page(content: bytes) -> bool:
    """Whether text is not Unicode, so that its letters beyond ASCII are a guess."""
    return b"\0" not in content and "\ufffd" in content.decode(errors="replace")


def _without_padding(line: str) -> str:
    """Fortran fills a text that was never set with NULs. Among numbers they are damage."""
    if line.lstrip().startswith(("#", ">")):
        return line.replace("\x00", " ")
    return line.rstrip("\x00 ")


def plain(text: str) -> str:
    """A name from a file, without characters that would act on a terminal or hide text."""
    return "".join(c if c.isprintable() else " " for c in text).strip()[:100]
