"""The site of the Distortion page, and what is done to it."""

from dataclasses import replace
from functools import cache

import numpy as np
import param

from dashboard.models.base import choice
from dashboard.models.project_part import ProjectPart
from emcore import InputError, LayeredEarth, MTSite, MTSurvey, datasets
from emcore.field.site import Site
from emcore.tensor import Appraisal
from emcore.tensor.correcting import correction_for
from emcore.tensor.preparation import full_tensors

_STRIKE = 25.0


def _angle(default: float, limit: float, soft: float, label: str, doc: str) -> param.Number:
    return param.Number(
        default, bounds=(-limit, limit), softbounds=(-soft, soft), step=1, label=label, doc=doc
    )


class DistortionStudy(ProjectPart):
    view = choice({"tensors": "Tensors", "appraisal": "Appraisal", "recovery": "Recovery"})
    source = choice(
        {
            "2d": f"2-D: a conductor striking N{_STRIKE:g}°E",
            "1d": "1-D: the Model page's layers",
            "files": "My files",
        },
        label="Site",
    )
    chosen = param.String("", label="Site from my files")
    twist = _angle(20.0, 89, 60, "Twist (°)", "Turns the electric field.")
    shear = _angle(15.0, 44, 40, "Shear (°)", "Turns its two components towards each other.")
    anisotropy = _angle(
        10.0, 44, 40, "Anisotropy (°)", "Stretches one component and shrinks the other."
    )
    samples = param.Integer(
        200,
        bounds=(3, 2000),
        softbounds=(10, 500),
        label="Samples",
        doc="Impedances drawn from the errors. Each gets its own search.",
    )
    search = choice(
        {"quick": "Quick", "genetic": "Genetic, as in Neukirch et al. (2022)"}, label="Search"
    )
    floor_percent = param.Number(
        0.0,
        bounds=(0, 100),
        softbounds=(0, 20),
        step=0.5,
        label="Error floor (%)",
        doc="The least error, as a share of each period's largest element.",
    )

    def chosen_names(self) -> list[str]:
        return [self.chosen] if self.chosen else []

    def suits(self, site: Site) -> bool:
        return isinstance(site, MTSite) and bool(np.isfinite(site.impedance).all(axis=(1, 2)).any())

    def take_up(self, new: list[str]) -> None:
        """A real site brings its own distortion, so the sliders go back to none."""
        if self.chosen in new and self.source == "files":  # a link was waiting for it
            return
        self.change(source="files", chosen=new[0], twist=0.0, shear=0.0, anisotropy=0.0)

    def let_go(self) -> None:
        if not (names := self.suitable_names()):
            self.change(source="2d" if self.source == "files" else self.source, chosen="")
        elif self.chosen and self.chosen not in names:
            self.change(chosen=names[0])

    def site_name(self) -> str:
        """The chosen site, or else the first that has the full tensor."""
        if self.project.current().file_of(self.chosen):
            return self.chosen
        if not (names := self.suitable_names()):
            self.project.require(self.chosen_names())
            raise InputError("drop in an EDI file with the full tensor")
        return names[0]

    def inputs(self) -> object:
        """Equal for as long as the site to appraise stays the same."""
        settings, project = self.own_state() | {"view": None}, self.project.current()
        if self.source != "files" or not self.suitable_names():
            return settings
        name = self.site_name()
        return settings, project.as_read(name), replace(project.edits_of(name), correction=None)

    def is_as_measured(self) -> bool:
        """Whether it is a site of the project, with no distortion added by the sliders."""
        return self.source == "files" and not any(self.angles())

    def is_corrected(self) -> bool:
        """Whether the other pages see the chosen site without its distortion."""
        if self.source != "files" or not self.suitable_names():
            return False
        return self.project.current().edits_of(self.site_name()).correction is not None

    def correct(self, appraisal: Appraisal | None) -> None:
        """Keep the appraised correction as an edit of the site; None takes it back."""
        name, correction = self.site_name(), None
        if appraisal:
            correction = replace(
                correction_for(self._uncorrected(), appraisal),
                import_settings=self.project.current().edits_of(name).import_settings,
            )
        self.project.edit(name, correction=correction)

    def angles(self) -> tuple[float, float, float]:
        return self.twist, self.shear, self.anisotropy

    def site(self, layers: LayeredEarth) -> MTSite:
        """Before the sliders' distortion."""
        if self.source == "2d":
            return solved_site()
        if self.source == "1d":
            period = np.geomspace(1e-4, 100, 19)
            z = MTSurvey(period).predict(layers)
            return MTSite.from_modes("Layered earth", period, z, -z)
        # Its errors may now be assumed ones, which the appraisal must not call the file's own.
        return replace(
            full_tensors(self._uncorrected(), self.floor_percent / 100), from_instrument=False
        )

    def _uncorrected(self) -> Site:
        name = self.site_name()
        return self.project.current().with_edits(name, correction=None).site(name)


@cache
def solved_site() -> MTSite:
    """The 2-D example, which takes a while at the first call."""
    return datasets.commemi_site(_STRIKE)
