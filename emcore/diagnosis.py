"""Why a fit is hopeless or its values implausible, and which setting mends it.

Each site offers its own remedies. They are tried here, and only one that works is advised.
"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from emcore.checks import Array, InputError
from emcore.data.observed import Data
from emcore.field.remedies import HasRemedies, Remedy
from emcore.field.site import Site
from emcore.inversion.bounds import best_fit, has_bound
from emcore.inversion.result import InversionResult
from emcore.inversion.run import occam
from emcore.steps import finish
from emcore.wording import significant

_HOPELESS = 2.0  # rms
_GOOD = 1.3  # rms
# A remedy that gives no good fit must at least bring the rms down to this share.
_SHARE_FOR_IMPORTS = 2 / 3  # these are offered only where the values suggest them
_SHARE_FOR_COMPONENTS = 1 / 2
_PLAUSIBLE = 0.05, 3e5  # Ω·m, for a curve's median: from brine to beyond a shifted craton
_TYPICAL = 100.0  # Ω·m


@dataclass(frozen=True)
class Advice:
    """What is likely wrong with the site at `index`, as a `sentence`, and how to mend it.

    `cause` is "units", "sign", "reversal", "negative determinant", "not 1-D", "sea", "time zero"
    or "moments"; or "level" for implausible values that no setting mends. `settings` are keywords
    of `emcore.read`, and `action` says them in a few words.
    """

    index: int
    station: str
    cause: str
    sentence: str
    action: str
    settings: dict[str, Any]

    @property
    def option(self) -> str:
        """The settings as the command takes them, such as "--units ohm"."""
        words = (f"--{key.replace('_', '-')} {value}" for key, value in self.settings.items())
        return " ".join(word.removesuffix(".0") for word in words)


def diagnose(
    result: InversionResult,
    sites: Sequence[Site],
    *,
    component: str | None = None,
    rotation: float | None = None,
    floor: float | None = None,
) -> list[Advice]:
    """Advice on the sites that gave `result`, under these choices of `emcore.read`.

    There is none, at next to no cost, if the fit is fair and the values plausible. A site's
    likeliest cause comes first. The sites of a section are not blamed for being 2-D.
    """
    choices = {"component": component, "rotation": rotation, "floor": floor}
    return finish(diagnose_steps(result, sites, choices))


def diagnose_steps(
    result: InversionResult, sites: Sequence[Site], choices: dict[str, Any]
) -> Generator[str, None, list[Advice]]:
    """`diagnose`, yielding each station before it is examined."""
    advice: list[Advice] = []
    is_hopeless = result.rms > _HOPELESS
    if not is_hopeless and all(_is_plausible(_apparent(data)) for data in result.data):
        return advice
    for index, site in enumerate(sites):
        yield site.station
        trials = _Trials(result, index, site, choices)
        if (data := trials.data({})) is not None:
            advice += trials.on_level(data)
            if is_hopeless:
                advice += trials.on_fit(data)
    return advice


@dataclass(frozen=True)
class _Trials:
    """One site, taken in other ways."""

    result: InversionResult
    index: int
    site: Site
    choices: dict[str, Any]

    def data(self, settings: dict[str, Any]) -> Data | None:
        """The sounding under these settings too; None if they give none."""
        assume = {key: value for key, value in settings.items() if key != "component"}
        choices = self.choices | {key: settings[key] for key in settings.keys() - assume.keys()}
        try:
            return self.site.assuming(**assume).sounding(**choices)
        except InputError:
            return None

    def on_level(self, data: Data) -> list[Advice]:
        level = _level(data)
        if _is_plausible(level):
            return []
        found = f"Apparent resistivities around {_rounded(level)} Ω·m are implausible."
        mended = []
        for remedy in self.site._level_remedies() if isinstance(self.site, HasRemedies) else []:
            if (other := self.data(remedy.settings)) and _is_plausible(_level(other)):
                mended.append((remedy, _level(other)))
        if not mended:
            sentence = f"{found} Check the units, the gains and the lengths of the dipoles."
            return [Advice(self.index, self.site.station, "level", sentence, "", {})]
        remedy, level = min(mended, key=lambda pair: abs(np.log(pair[1] / _TYPICAL)))
        outcome = f"That would give {_rounded(level)} Ω·m."
        return [self._advice(remedy, f"{found} {remedy.suspicion} {outcome}")]

    def on_fit(self, data: Data) -> list[Advice]:
        """The best other import settings, and the best other component if they do not suffice."""
        if not isinstance(self.site, HasRemedies):
            return []
        remedies = self.site._fit_remedies(self.choices.get("component"))
        imports = [remedy for remedy in remedies if "component" not in remedy.settings]
        components = [remedy for remedy in remedies if "component" in remedy.settings]
        if self.result.data[0].survey.dimensions > 1:
            components = []
        if not (imports or components) or not _HOPELESS < (now := self._rms(data)) < np.inf:
            return []
        advice = []
        to_beat = now
        for group, share in (imports, _SHARE_FOR_IMPORTS), (components, _SHARE_FOR_COMPONENTS):
            if to_beat > _HOPELESS and (best := self._best(group, data, share * to_beat)):
                remedy, to_beat = best
                outcome = (
                    f"{remedy.action}, and the best fit goes from rms {now:.1f} to {to_beat:.1f}."
                )
                advice.append(self._advice(remedy, f"{remedy.suspicion} {outcome}"))
        return advice

    def _best(
        self, remedies: list[Remedy], data: Data, to_beat: float
    ) -> tuple[Remedy, float] | None:
        """The first that gives a good fit; or else the best, if its rms is below `to_beat`."""
        best, least = None, to_beat
        for remedy in remedies:
            other = self.data(remedy.settings)
            if other is None or 2 * other.used.sum() < data.used.sum():
                continue  # few data are easily fitted
            rms = self._rms(other)
            if rms <= _GOOD:
                return remedy, rms
            if rms < least:
                best, least = remedy, rms
        return None if best is None else (best, least)

    def _rms(self, data: Data) -> float:
        """The best possible fit; where that is not known, the best of a short inversion."""
        settings = self.result.settings
        try:
            if has_bound([data]):
                return best_fit(data, settings.form, settings.cull).rms
            return occam(
                data,
                form=settings.form,
                cull=settings.cull,
                sea_resistivity=settings.sea_resistivity,
                layers=15,
                max_iterations=8,
            ).best_rms
        except InputError:
            return np.inf

    def _advice(self, remedy: Remedy, sentence: str) -> Advice:
        return Advice(
            index=self.index,
            station=self.site.station,
            cause=remedy.cause,
            sentence=sentence,
            action=remedy.action,
            settings=remedy.settings,
        )


def _apparent(data: Data) -> Array:
    """The apparent resistivities that were measured and are used, if the method has any."""
    survey = data.survey
    if survey.unit != "Ω·m":
        return np.empty(0)
    measured = data.used & ~np.isinf(data.error) & ~np.asarray(survey.is_tipper)
    return survey.magnitude(data.values)[measured]


def _level(data: Data) -> float:
    apparent = _apparent(data)
    return float(np.median(apparent)) if apparent.size else _TYPICAL


def _is_plausible(resistivity: Array | float) -> bool:
    low, high = _PLAUSIBLE
    return bool(np.all((low < resistivity) & (resistivity < high)))


def _rounded(resistivity: float) -> str:
    return f"{significant(resistivity, 2):g}"
