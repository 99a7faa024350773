"""The one state that all of a visitor's pages share."""

import base64
import json
import zlib
from typing import Any

import param

from dashboard.models.analysis import CurrentsTime, ErrorStudy, MisfitView
from dashboard.models.base import Batch, Last, Model
from dashboard.models.coast import Coast
from dashboard.models.comparison import Comparison
from dashboard.models.data_choice import DataChoice
from dashboard.models.distortion import DistortionStudy
from dashboard.models.figures import FigureChoice
from dashboard.models.finished_section import SavedSection
from dashboard.models.guide import Guide
from dashboard.models.inversion import FormChoice, InversionChoice, StartingHalfSpace
from dashboard.models.line import LineChoice
from dashboard.models.line_section import LineSection
from dashboard.models.methods import METHODS
from dashboard.models.migration import changes_since_version_1, from_version_1, with_former_profile
from dashboard.models.noise import Noise
from dashboard.models.overview import Overview
from dashboard.models.posterior import PosteriorChoice
from dashboard.models.profile import ProfileChoice
from dashboard.models.project import ProjectFiles
from dashboard.models.report import ReportChoice
from dashboard.models.stack import LayerStack
from dashboard.models.survey import SurveyPlan
from dashboard.models.sweep_plan import SweepPlan
from emcore import Data, InputError, LayeredEarth, Survey
from emcore.checks import Array
from emcore.io.limits import MAX_FILE_BYTES

_FORMAT, _VERSION = "emscope-scenario", 2
MAX_SCENARIO_BYTES = MAX_FILE_BYTES * 5  # a full project in base 64, and a section
_MAX_LINK_BYTES = 2**18


class Scenario(param.Parameterized):
    """`changed` fires once for each change to any part."""

    changed = param.Event()

    def __init__(self) -> None:
        super().__init__()
        self._batch = Batch(lambda: self.param.trigger("changed"))
        self.project = ProjectFiles(self._batch)  # first, since the other parts name its sites
        self.stack = LayerStack()
        self.survey = SurveyPlan()
        self.noise = Noise()
        self.currents = CurrentsTime()
        self.form = FormChoice()
        self.start = StartingHalfSpace()
        self.inversion = InversionChoice()
        self.misfit = MisfitView()
        self.coast = Coast()
        self.profile = ProfileChoice()
        self.section = SavedSection()
        self.line_section = LineSection()
        self.distortion = DistortionStudy()
        self.overview = Overview()
        self.compare = Comparison()
        self.posterior = PosteriorChoice()
        self.sweep = SweepPlan()
        self.errors = ErrorStudy()
        self.guide = Guide()
        self.figures = FigureChoice()
        self.report = ReportChoice()
        self.notes_on_opening: list[str] = []  # where the one last loaded has changed its meaning
        self._responses: Last[list[tuple[Survey, Array]]] = Last()
        self._datasets: Last[list[Data]] = Last()
        self.data = DataChoice()  # last, so that a loaded survey does not clear the loaded masks
        for user in self.data, self.profile, self.distortion, self.overview:
            user.attach(self.project)
        self.line = self.overview.line = LineChoice(self.profile)
        self.line_section.join(self)
        self.project.param.watch(self._sweep_all_files, "files")
        self.project.param.watch(self._forget_profile, "files")
        self.survey.param.watch(self._unmask_synthetic, list(self.survey.own_state()))
        for part in self._parts().values():
            part.param.watch(self._batch.note_change, list(part.own_state()))

    def synthetic(self) -> list[Data]:
        """The stack's response to each survey, with noise."""
        return [self.noise.add_to(survey, exact) for survey, exact in self.responses()]

    def responses(self) -> list[tuple[Survey, Array]]:
        """Each survey with its exact response, which a change of noise does not solve again."""
        earth, surveys = self.stack.earth(), self.survey.surveys(self.stack.sea_depth)
        return self._responses.get(
            (repr(earth), surveys), lambda: [(s, _signal(s, earth)) for s in surveys]
        )

    def datasets(self) -> list[Data]:
        """The data to invert, with their floor and masks."""
        if self.data.source == "synthetic":
            key: object = (
                self.data.own_state(),
                self.stack.own_state(),
                self.survey.own_state(),
                self.noise.own_state(),
            )
            return self._datasets.get(key, lambda: self.data.prepared(self.synthetic())).copy()
        key = self.data.own_state(), self.project.current()
        return self._datasets.get(key, self.data.observed).copy()

    def true_ground(self) -> LayeredEarth | None:
        """The layers behind `datasets`, if those are synthetic."""
        return self.stack.ground() if self.data.source == "synthetic" else None

    def occam_settings(self) -> dict[str, Any]:
        """The keywords for `emcore.occam`."""
        settings = self.inversion.keywords() | {
            "sea_resistivity": self.stack.sea_resistivity,
            "start": self.start.resistivity,
            "form": self.form.form(),
            "cull": self.form.cull_percent / 100 if self.form.cull else None,
        }
        if self.data.source == "synthetic":
            settings["sea_depth"] = self.stack.sea_depth
        return settings

    def sampling_settings(self) -> dict[str, Any]:
        """The keywords for `emcore.sample`."""
        shared, settings = ("form", "cull", "sea_depth", "sea_resistivity"), self.occam_settings()
        return self.posterior.keywords() | {key: settings[key] for key in settings.keys() & shared}

    def profile_settings(self) -> dict[str, Any]:
        """The keywords for the Profile page's inversion."""
        return self.profile.keywords() | self.inversion.aim() | {"form": self.form.form()}

    def to_json(self) -> str:
        """Everything, uploaded files too."""
        return json.dumps(self._state(), indent=1)

    def load_json(self, text: str | bytes) -> None:
        """Become a saved scenario. If any of it is refused, nothing changes."""
        if len(text) > MAX_SCENARIO_BYTES:
            raise InputError(f"a scenario can be at most {MAX_SCENARIO_BYTES // 2**20} MB")
        try:
            saved = json.loads(text)
        except (ValueError, RecursionError):
            raise InputError("this is not a scenario, or it is cut off: it is not JSON") from None
        if not isinstance(saved, dict) or saved.pop("format", None) != _FORMAT:
            raise InputError("this is not an emscope scenario")
        version = saved.pop("version", None)
        if version not in (1, _VERSION):
            raise InputError(
                f"this scenario has format version {version!r:.20}, and this emscope reads up to "
                f"version {_VERSION}: upgrade emscope"
            )
        trial = Scenario()
        trial._check_parts(saved)
        parts = from_version_1(saved) if version == 1 else saved
        trial._check_parts(parts)
        with trial.data.link.paused():
            trial._apply(with_former_profile(parts))
        by_index = parts.get("data", {}).get("masks", {})  # into sites that are read only now
        trial.data.change(masks=trial.data.masks | by_index)
        self.notes_on_opening = (
            changes_since_version_1(trial.project.current()) if version == 1 else []
        )
        self.restore(trial.snapshot())

    def change(self, **parts: dict[str, Any]) -> None:
        """Change settings in several parts at once, or none if any is refused."""
        self._check_parts(parts)
        trial = self.copy()
        trial._apply(parts)
        self.restore(trial.snapshot())

    def copy(self) -> "Scenario":
        """Another with the same settings and files, which can be changed on its own."""
        other = Scenario()
        other.restore(self.snapshot())
        return other

    def snapshot(self) -> dict[str, dict[str, Any]]:
        """Every part's settings as they now stand, for `restore`. It shares their values."""
        return {name: part.own_state() for name, part in self._parts().items()}

    def restore(self, snapshot: dict[str, dict[str, Any]]) -> None:
        """Go back to a `snapshot`."""
        with self._batch, self.data.link.paused():
            for name, part in self._parts().items():
                part.param.update(**snapshot[name])
            self._batch.note_change()

    def to_link(self) -> str:
        """Everything but uploaded files and a finished section, as text for a URL."""
        state = self._state()
        del state["project"]["files"], state["section"], state["guide"]["before"]
        state["line_section"] = self.line_section.linked_state()
        state["profile"] = self.profile.linked_state()
        seldom_set = "currents", "line_section", "figures", "report", "posterior"
        for name in seldom_set:  # most links do without
            part = self._parts()[name]
            if all(value == part.param[key].default for key, value in part.own_state().items()):
                del state[name]
        packed = zlib.compress(json.dumps(state, separators=(",", ":")).encode(), 9)
        return base64.urlsafe_b64encode(packed).decode().rstrip("=")

    def load_link(self, text: str) -> None:
        unpacker = zlib.decompressobj()
        try:
            saved = unpacker.decompress(base64.urlsafe_b64decode(text + "=="), _MAX_LINK_BYTES)
        except (ValueError, zlib.error):
            saved = b""
        if not unpacker.eof:
            raise InputError("the link is damaged or cut off")
        self.load_json(saved)

    def _parts(self) -> dict[str, Model]:
        return {name: part for name, part in vars(self).items() if isinstance(part, Model)}

    def _check_parts(self, parts: dict[str, Any]) -> None:
        for name, values in parts.items():
            if name not in self._parts() or not isinstance(values, dict):
                raise InputError(f"a scenario has no part {name[:40]!r}")

    def _apply(self, changes: dict[str, dict[str, Any]]) -> None:
        for name, part in self._parts().items():
            if name in changes:
                part.change(**changes[name])
        self.project.current()  # which refuses a damaged file

    def _state(self) -> dict[str, Any]:
        parts = {name: part.saved_state() for name, part in self._parts().items()}
        return {"format": _FORMAT, "version": _VERSION, **parts}

    def _sweep_all_files(self, *_: Any) -> None:
        self.sweep.files = []

    def _forget_profile(self, *_: Any) -> None:
        """With the last file go the section, topography and labels, which tell of those sites."""
        if self.project.files:
            return
        if (finished := self.section.finished()) and not finished.is_synthetic:
            self.section.run = {}
        self.profile.forget_topography()
        self.report.forget_sites()
        self.posterior.reported = []

    def _unmask_synthetic(self, *_: Any) -> None:
        """Masks go by index, and would fall on other data in another survey."""
        self.data.clear_masks([f"Synthetic {method}" for method in METHODS])


def _signal(survey: Survey, earth: LayeredEarth) -> Array:
    signal = survey.signal(earth)
    if not signal.any():
        raise InputError(
            "this CSEM field is zero at every receiver, by symmetry or because no current crosses "
            "the ground's surface: choose another field, or turn the line"
        )
    return signal
