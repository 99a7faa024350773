"""Which data are inverted: an example, the synthetic data, or the visitor's files."""

import base64
import binascii
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import param

from dashboard.models.base import Model, choice
from emcore import Data, InputError, MTSite, datasets, parse_sites, sounding
from emcore.io.limits import MAX_FILE_BYTES, MAX_ROWS
from emcore.io.site import Site
from emcore.io.text import plain

MAX_FILES = 100
_MAX_JOINT = 10
_EXAMPLES = {
    "schlumberger": ["schlumberger"],
    "coprod": ["coprod"],
    "joint": ["joint-schlumberger", "joint-mt"],
    "joint-schlumberger": ["joint-schlumberger"],
    "joint-mt": ["joint-mt"],
}


class DataChoice(Model):
    source = choice(
        {
            "schlumberger": "Central Australia, Schlumberger",
            "coprod": "COPROD, MT",
            "joint": "South Australia, DC and MT jointly",
            "joint-schlumberger": "South Australia, DC alone",
            "joint-mt": "South Australia, MT alone",
            "synthetic": "Synthetic, from the Model page",
            "files": "My files",
        },
        label="Data",
    )
    files = param.Dict({}, doc="File name to content, in base 64.")
    chosen = param.List([], item_type=str, label="Soundings", doc="Several are inverted jointly.")
    component = choice(
        {
            "auto": "Determinant, or the only mode",
            "xy": "xy",
            "yx": "yx",
            "determinant": "Determinant",
            "average": "Average of xy and −yx",
        },
        label="Impedance",
    )
    rotate = param.Boolean(False, label="Rotate the axes")
    rotation = param.Number(
        0.0,
        bounds=(-360, 360),
        softbounds=(-90, 90),
        step=1,
        label="Azimuth of x (°)",
        doc="Degrees east of north. The determinant and the average do not depend on it.",
    )
    own_floor = param.Boolean(False, label="Set the error floor myself")
    floor_percent = param.Number(
        5.0,
        bounds=(0, 100),
        softbounds=(0, 30),
        step=0.5,
        label="Error floor (%)",
        doc="The least error, as a share of |Z| or of a DC ρa. Unless you set it, EDI files and "
        "data without errors get 5 %, and a table keeps its own errors.",
    )
    masks = param.Dict({}, doc="Sounding name to the indices of its masked data.")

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
        if len(self.chosen) > _MAX_JOINT:
            raise InputError(f"at most {_MAX_JOINT} soundings can be inverted jointly")
        for indices in self.masks.values():
            if not isinstance(indices, list) or not all(
                type(i) is int and 0 <= i < MAX_ROWS for i in indices
            ):
                raise InputError("masks must be lists of indices")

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
        """Keep the files that can be read and choose the first sounding of each method in them.

        Raises for those that cannot, after the others are in.
        """
        added, refusals = {}, []
        for name, content in files.items():
            try:
                parsed = parse_sites(content, name)
            except InputError as error:
                refusals.append(str(error))
            else:
                added[plain(name)] = base64.b64encode(content).decode()
                self._parsed[plain(name), added[plain(name)]] = parsed
        if added:
            trial = DataChoice(files=added)
            trial._parsed = self._parsed
            new = trial.sites()
            # A link names its soundings without holding them: their files bring it to life.
            awaited = [n for n in self.chosen if n in new and n not in self.sites()]
            first = {type(site): name for name, site in reversed(new.items())}
            self.change(
                source="files",
                files=added | self.files | added,  # the newest first
                chosen=self.chosen if awaited else list(first.values()),
                masks={n: m for n, m in self.masks.items() if n not in new or n in awaited},
            )
        if refusals:
            raise InputError("; ".join(refusals))

    def forget_files(self) -> None:
        masks = {name: mask for name, mask in self.masks.items() if name not in self.sites()}
        self.change(source="schlumberger", files={}, chosen=[], masks=masks)

    def has_tensor(self) -> bool:
        """Whether a choice of component means anything for the chosen soundings."""
        sites = self.sites() if self.source == "files" else {}
        return any(_has_both_modes(sites.get(name)) for name in self.chosen)

    def toggle_mask(self, name: str, index: int) -> None:
        mask = sorted(set(self.masks.get(name, [])) ^ {index})
        self.change(masks={n: m for n, m in (self.masks | {name: mask}).items() if m})

    def clear_masks(self, names: list[str]) -> None:
        self.change(masks={name: mask for name, mask in self.masks.items() if name not in names})

    def observed(self) -> list[Data]:
        """The example or the chosen soundings, ready to invert."""
        if self.source != "files":
            return self.prepared([datasets.load(name) for name in _EXAMPLES[self.source]])
        sites = self.sites()
        if absent := [name for name in self.chosen if name not in sites]:
            raise InputError(f"a link does not carry files: drop in {', '.join(absent)} to go on")
        if not self.chosen:
            raise InputError("tick a sounding" if sites else "drop in an EDI file or a table")
        return [self._masked(self._sounding(name, sites[name])) for name in self.chosen]

    def prepared(self, raw: list[Data]) -> list[Data]:
        """With the floor and the masks."""
        return [self._masked(data.with_floor(self._floor())) for data in raw]

    def _floor(self) -> float | None:
        return self.floor_percent / 100 if self.own_floor else None

    def _sounding(self, name: str, site: Site) -> Data:
        chosen = _has_both_modes(site)
        return sounding(
            [replace(site, station=name)],
            component=self.component if chosen and self.component != "auto" else None,
            rotation=self.rotation if chosen and self.rotate else None,
            floor=self._floor(),
        )

    def _masked(self, data: Data) -> Data:
        index = np.arange(data.values.size).reshape(data.values.shape)
        return data.with_mask(np.isin(index, self.masks.get(data.name, [])))


def _has_both_modes(site: Site | None) -> bool:
    return isinstance(site, MTSite) and bool(
        np.isfinite(site.impedance[:, [0, 1], [1, 0]]).any(axis=0).all()
    )


def _parse(name: str, encoded: str) -> list[Site]:
    try:
        return parse_sites(base64.b64decode(encoded.encode(), validate=True), name)
    except binascii.Error:
        raise InputError(f"the stored copy of {plain(name)} is damaged") from None
