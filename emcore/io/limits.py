"""How large a file may be. Each limit is far above real use."""

from os import PathLike
from pathlib import Path

from emcore.checks import InputError

MAX_FILE_BYTES = 20 * 2**20
MAX_UNPACKED_BYTES = 100 * 2**20
MAX_ROWS = 5000  # periods or readings in one sounding
MAX_SHEET_ROWS = 50_000  # of all the soundings in a table
MAX_COLUMNS = 500
MAX_SITES = 2000
MAX_GATHER = 50_000  # frequencies times offsets
MAX_GATES = 1000  # in one moment of a TEM sounding
MAX_MOMENTS = 12
MAX_SWEEPS = 5000  # in one TEM sounding
MAX_KEYS = 500  # in one header of a TEM file
MAX_VALUES = 1_000_000


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"there are more than {limit} {what}, which is the limit")


def check_size(content: bytes, limit: int) -> None:
    if len(content) > limit:
        raise InputError(f"the file is larger than the limit of {limit // 2**20} MB")


def read_bytes(path: str | PathLike[str], limit: int) -> bytes:
    """A file's content, up to one byte over the `limit`, which is enough to refuse it."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or 'cannot be read').lower()}") from None
