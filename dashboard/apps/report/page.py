"""The Report page: each sounding's layers, to be labelled, and the report on them all."""

from collections.abc import Generator
from functools import partial

from dashboard.apps.page.page import Page
from dashboard.apps.page.queue import QUEUE
from dashboard.apps.page.work import Draw, Slow, Work
from dashboard.apps.report.sidebar import Sidebar
from dashboard.apps.report.sounding_view import SoundingView
from dashboard.models import Scenario
from dashboard.reports.project import wording
from dashboard.reports.project.contents import Contents, contents_steps
from dashboard.reports.project.posteriors import Posteriors
from dashboard.reports.project.soundings import Fits, Fitted, Subject, subjects
from dashboard.ui import text
from dashboard.ui.boxes import Box
from emcore import InputError
from emcore.steps import retold
from emcore.wording import counted, with_and


class ReportPage(Page):
    title = "Report"
    question = "What lies under each site? Label the layers, and make one report to hand over."

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._fits, self._posteriors = Fits(), Posteriors(QUEUE.cores_a_job)
        self._is_wanted = False  # the report has been asked for, and is not yet made or stopped
        self._made_from: object = None
        self._sidebar = Sidebar(scenario, on_sounding=self.refresh, on_make=self._start)
        self._view = SoundingView(scenario.report)

    def layout(self) -> Box:
        return self.arrange(self._sidebar.parts(), self._view.columns)

    def work(self) -> Work:
        state = self.scenario.snapshot()
        if state != self._made_from:
            self._made_from = None
            self._sidebar.offer(None)
        every = subjects(self.scenario)
        self._fits.keep_only(every)
        if (chosen := self._sidebar.choose_among(every)) is None:
            raise InputError("none of the files can be read yet")
        if self._is_wanted:
            steps = contents_steps(self.scenario, fits=self._fits, posteriors=self._posteriors)
            return self._make(chosen, steps, state)
        return self._fit(chosen)

    def refuse(self, cause: str) -> None:
        self._is_wanted = False
        self.say(cause, "error")
        self._show_nothing()

    def stopped(self) -> None:
        self._is_wanted = False
        self.say("Stopped. The soundings that were fitted are kept for the next time", "caution")

    def _start(self) -> None:
        self._is_wanted = True
        self.refresh()

    def _fit(self, subject: Subject) -> Generator[str, None, Draw]:
        if not self._fits.known(subject):
            yield Slow(subject.title)
        try:
            steps = self._fits.steps(subject)
            fitted = yield from retold(steps, lambda step: f"{subject.title}, {step}")
        except InputError as error:
            return partial(self._show_failure, subject, str(error))
        return partial(self._show, subject, fitted)

    def _make(self, chosen: Subject, steps: Generator[str, None, Contents], state: object) -> Work:
        yield (yield from self._fit(chosen))
        contents = yield from QUEUE.in_turn(steps)
        return partial(self._show_report, contents, state)

    def _show(self, subject: Subject, fitted: Fitted) -> None:
        pens, caution = self._view.update(subject, fitted)
        self.key.object = text.key(pens)
        tone = "caution" if wording.is_poor(fitted) else "good"
        self.say(f"{subject.title}: {wording.fit_sentence(fitted)}", tone)
        self.warn(*filter(None, [*wording.cautions(fitted), caution]))

    def _show_failure(self, subject: Subject, cause: str) -> None:
        cause = cause.removeprefix(f"{subject.title}: ").rstrip(".")
        self.say(f"{subject.title}: {cause}. The report will name it, and go on", "error")
        self._show_nothing()

    def _show_nothing(self) -> None:
        """Another sounding's layers must not be labelled by mistake."""
        self._view.hide()
        self.key.object = ""
        self.warn()

    def _show_report(self, contents: Contents, state: object) -> None:
        if state != self.scenario.snapshot():  # then it is being made again
            return
        self._is_wanted, self._made_from = False, state
        self._sidebar.offer(contents)
        held = [counted(len(contents.soundings), "sounding")]
        if contents.posteriors:
            held.append(counted(len(contents.posteriors), "posterior"))
        if contents.map_svg:
            held.append("a map")
        if contents.sections:
            held.append(counted(len(contents.sections), "section"))
        tone = "caution" if contents.failures else "good"
        self.say(f"The report is ready to download, with {with_and(held)}", tone)
        doubts = [(part.title, part.label_caution) for part in contents.soundings]
        self.warn(*(f"{name}: {words}" for name, words in contents.failures + doubts if words))
