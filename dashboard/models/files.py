"""A visitor's uploaded files."""

import base64
import binascii
from collections import Counter
from typing import Any

import param

from dashboard.models.base import Model
from emcore import InputError, parse_sites
from emcore.io.limits import MAX_FILE_BYTES
from emcore.io.text import plain
from emcore.site import Site

MAX_FILES = 100


class Files(Model):
    files = param.Dict({}, doc="File name to content, in base 64.")

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        self._parsed: dict[tuple[str, str], list[Site]] = {}

    def _check(self) -> None:
        if not all(isinstance(text, str) for pair in self.files.items() for text in pair):
            raise InputError("files must map names to their content in base 64")
        size = sum(map(len, self.files.values())) * 3 / 4
        if len(self.files) > MAX_FILES or size > MAX_FILE_BYTES:
            raise InputError(
                f"a page holds at most {MAX_FILES} files and {MAX_FILE_BYTES // 2**20} MB: "
                "forget the files that it has first"
            )

    def sites(self) -> dict[str, Site]:
        """Every sounding in the files, by a name that tells it from the others."""
        self._parsed = {
            file: self._parsed.get(file) or _parse(*file) for file in self.files.items()
        }
        sites = {}
        for (name, _), held in self._parsed.items():
            seen: Counter[str] = Counter()
            for site in held:
                seen[site.station] += 1
                label = name if len(held) == 1 else f"{name}: {site.station}"
                label += f" ({seen[site.station]})" if seen[site.station] > 1 else ""
                sites[label] = site
        return sites

    def add_files(self, files: dict[str, bytes]) -> None:
        """Keep the files that can be read, and then raise for those that cannot."""
        added, refusals = Files(), []
        for name, content in files.items():
            try:
                parsed = parse_sites(content, name)
            except InputError as error:
                refusals.append(str(error))
            else:
                file = plain(name), base64.b64encode(content).decode()
                added.files[file[0]], added._parsed[file] = file[1], parsed
        if added.files:
            changes = self._changes_for(added.sites())
            self._parsed |= added._parsed
            self.change(files=added.files | self.files | added.files, **changes)  # the newest first
        if refusals:
            raise InputError("; ".join(refusals))

    def _changes_for(self, new: dict[str, Site]) -> dict[str, Any]:
        """What else changes when these soundings come in."""
        return {"source": "files"}


def _parse(name: str, encoded: str) -> list[Site]:
    try:
        return parse_sites(base64.b64decode(encoded.encode(), validate=True), name)
    except binascii.Error:
        raise InputError(f"the stored copy of {plain(name)} is damaged") from None
