"""What a user has changed about one site, and how that is stored."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

import numpy as np

from emcore.checks import InputError, check_choice, check_range
from emcore.field.correction import Correction
from emcore.field.location import Location
from emcore.field.site import Datum, Site
from emcore.wording import counted

_COMPONENTS = ("", "xy", "yx", "tipper")


@dataclass(frozen=True)
class Edits:
    """`floor` is the least relative error. `import_settings` are keywords of `Site.assuming`.

    What `position` knows takes the place of the file's. `kept` are data to use, although
    the site would set them aside.
    """

    masked: tuple[Datum, ...] = ()
    floor: float = 0.0
    import_settings: Mapping[str, Any] = field(default_factory=dict)
    correction: Correction | None = None
    position: Location | None = None
    kept: tuple[Datum, ...] = ()

    def __post_init__(self) -> None:
        check_range(self.floor, "a site's error floor, as a fraction,", 0, 1)
        if self.position:
            self.position.checked()
        for datum in (*self.masked, *self.kept):
            check_choice(datum.component, "a mask's component", _COMPONENTS)
            check_range(datum.repeat, "a mask's count of earlier readings", 0, 10**6)

    def applied_to(self, site: Site) -> Site:
        if self.import_settings:
            site = site.assuming(**self.import_settings)
        if self.position:
            site = site.placed(self.position)
        notes = []
        if self.correction and self.correction.import_settings == self.import_settings:
            site = self.correction.applied_to(site)
        elif self.correction:
            notes.append(
                "The correction for distortion was found under other import settings, and is "
                "not applied: appraise the site again."
            )
        if self.masked and (strays := site.indices(self.masked).count(None)):
            notes.append(f"The file has no data for {counted(strays, 'mask')} of this site.")
        site = replace(site, masked=self.masked, kept=self.kept, floor=self.floor)
        return replace(site, notes=(*site.notes, *notes))

    def to_plain(self) -> dict[str, Any]:
        """Values for JSON, without those that change nothing."""
        plain: dict[str, Any] = {}
        if self.masked:
            plain["masked"] = [_plain_datum(datum) for datum in self.masked]
        if self.kept:
            plain["kept"] = [_plain_datum(datum) for datum in self.kept]
        if self.floor:
            plain["floor"] = self.floor
        if self.import_settings:
            plain["import_settings"] = dict(self.import_settings)
        if self.correction:
            matrix = [list(row) for row in self.correction.matrix]
            plain["correction"] = asdict(self.correction) | {"matrix": matrix}
        if self.position:
            plain["position"] = self.position.known()
        return plain

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> Self:
        try:
            fields = dict(plain)
            for name in "masked", "kept":
                fields[name] = tuple(_datum(**datum) for datum in plain.get(name, ()))
            fields["import_settings"] = _settings(plain.get("import_settings", {}))
            if "correction" in plain:
                fields["correction"] = _correction(**plain["correction"])
            if "position" in plain:
                fields["position"] = Location(**plain["position"])
            return cls(**fields)
        except InputError:
            raise
        except (TypeError, ValueError, AttributeError, OverflowError):
            raise InputError("the stored edits of a site are damaged") from None


def _plain_datum(datum: Datum) -> dict[str, Any]:
    named = {name: value for name, value in datum._asdict().items() if value}
    return named | {"at": list(datum.at)}


def _datum(at: list[float], repeat: int = 0, component: str = "") -> Datum:
    return Datum(tuple(map(float, at)), int(repeat), component)


def _settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    for value in settings.values():
        parts = value if isinstance(value, list | tuple) else [value]
        if not all(isinstance(part, str | int | float) for part in parts):
            raise TypeError("an import setting is a word or a number, or a list of them")
    return dict(settings)


def _correction(
    matrix: Any, azimuth: float, description: str, import_settings: Mapping[str, Any]
) -> Correction:
    (xx, xy), (yx, yy) = np.array(matrix, dtype=float).tolist()
    for element in xx, xy, yx, yy:
        check_range(element, "an element of a correction for distortion", -1e6, 1e6)
    return Correction(
        ((xx, xy), (yx, yy)), float(azimuth), str(description), _settings(import_settings)
    )
