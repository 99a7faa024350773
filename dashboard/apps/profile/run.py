"""A 2-D inversion, as far as it has gone."""

from dataclasses import dataclass, replace
from typing import Self, cast

from dashboard.models.finished_section import FinishedSection, Step
from emcore import BlockSection, Data, Iteration, Misfit, MT2DSurvey
from emcore.checks import Array
from emcore.data.forms import DataForm
from emcore.inversion.visibility import rms_by_site


@dataclass(frozen=True)
class Run:
    data: Data
    form: DataForm
    start: float  # Ω·m
    truth: BlockSection | None
    warnings: tuple[str, ...] = ()  # on the present settings, even if `finished` had others
    steps: tuple[Step, ...] = ()
    earth: BlockSection | None = None  # at the last step, like `response`
    response: Array | None = None
    site_rms: Array | None = None
    finished: FinishedSection | None = None

    @property
    def survey(self) -> MT2DSurvey:
        return cast(MT2DSurvey, self.data.survey)

    @property
    def form_name(self) -> str:
        return self.finished.form if self.finished else self.form.name

    @property
    def seen(self) -> Array | None:
        """Which blocks the data see, once the run has ended."""
        return self.finished.seen if self.finished else None

    def after(self, iteration: Iteration) -> Self:
        steps = (*self.steps, Step(iteration.number, iteration.rms, iteration.target))
        (response,) = iteration.response
        site_rms = rms_by_site(Misfit(self.data, self.form), response)
        return replace(
            self, steps=steps, earth=iteration.earth, response=response, site_rms=site_rms
        )

    def ended_as(self, finished: FinishedSection) -> Self:
        """The present data stay, with any new masks, as long as the stored response suits them."""
        old, new = finished.survey, self.survey
        suits = old.components == new.components and old.period.tolist() == new.period.tolist()
        return replace(
            self,
            data=self.data if suits and old.y.tolist() == new.y.tolist() else finished.data[0],
            steps=finished.steps,
            earth=finished.earth,
            response=finished.response[0],
            site_rms=finished.site_rms,
            finished=finished,
        )
