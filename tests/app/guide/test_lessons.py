import html
import re
import tomllib
from xml.etree import ElementTree

import numpy as np
import pytest

import emcore
from dashboard.apps.lessons.tutor import Tutor
from dashboard.apps.shell.shell import PAGES
from dashboard.guide import markup
from dashboard.guide.help import help_html
from dashboard.guide.lesson import parse_lesson
from dashboard.guide.shelf import read_shelf
from dashboard.models import Scenario
from emcore import InputError
from support import ROOT, SAMPLES, layered_site

SAMPLE = (SAMPLES / "lesson-v1.toml").read_text()


@pytest.fixture(scope="module")
def shelf():
    return read_shelf(PAGES, [SAMPLES / "lesson-v1.toml"])


def scenario_at(shelf, lesson, step):
    (name,) = (name for name in shelf if name.startswith(f"{lesson}-"))
    return shelf[name].steps[step - 1].page, shelf[name].scenario_at(step)


def finding(page, scenario):
    shown = PAGES[page](scenario)
    shown.__panel__()
    return html.unescape(shown.messages.finding.object)


def curves(scenario):
    return [emcore.curves(emcore.Data(survey, z)) for survey, z in scenario.responses()]


@pytest.mark.slow
def test_a_teachers_lesson_comes_first_and_its_steps_add_up(shelf):
    assert list(shelf)[:2] == ["lesson-v1", "1-what-a-sounding-sees"]
    lesson = shelf["lesson-v1"]
    scenario = lesson.scenario_at(2)
    assert (scenario.stack.thickness, scenario.noise.percent) == ([10, 20], 20)
    assert [step.page for step in lesson.steps] == ["model", "model"]


@pytest.mark.slow
def test_the_settings_of_our_own_lessons_are_taken(shelf):
    """The server does not try them as it starts."""
    for lesson in shelf.values():
        assert lesson.scenario_at(len(lesson.steps)).to_json() != Scenario().to_json()


def test_the_manuals_lesson_is_read():
    (text,) = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / "lessons.md").read_text(), re.S)
    assert parse_lesson(text.encode("utf-16"), PAGES).steps[0].choices[0].is_right


def test_text_stays_text(shelf):
    shown = markup.paragraphs(shelf["lesson-v1"].steps[0].text)
    assert set(re.findall(r"<(\w+)", shown)) == {"p", "b", "button", "span", "a"}
    assert set(re.findall(r'href="([^"]*)"', shown)) == {"?page=lessons"}
    assert "<b>the water</b>" in shown and "&lt;img src=x" in shown


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 1", "version = 2", "has version 2"),
        ('"Model"', '"Map"', "step 1: the page must be one of"),
        ("set.noise.percent = 20", "set.noise.percent = 200", "step 2: Noise .* from 0 to 100"),
        ("set.noise.percent = 20", "set.project.files = {}", "cannot change the visitor's files"),
        ("set.noise.percent = 20", "set.data.masks = {}", "cannot change the visitor's files"),
        ("set.noise.percent = 20", "sett.noise.percent = 20", "'sett' is not a key"),
        ("[[apparent resistivity]]", "[[magic]]", "no term 'magic'"),
        ("right = true,", "", "mark one of the choices"),
        ('text = "The stack stays."', "", "step 2: text is missing"),
        ('title = "Noisier"', "title = Noisier", "not a TOML file.*line 19"),
        ("One step.", "x" * 200_000, "at most 200 kB"),
        ("version = 1", "a." * 501 + "a = 1", "at most 500 full stops"),
        ("version = 1", "version = " + "1" * 5000, "not a TOML file"),
        ("choices = [", "choices = [" + '{answer = "a"},' * 20, "at most 20 choices"),
    ],
    ids=lambda words: words[:20],
)
def test_a_faulty_lesson_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(InputError, match=cause):
        parse_lesson(SAMPLE.replace(old, new).encode(), PAGES)


@pytest.mark.slow
def test_a_damaged_lesson_is_read_or_refused():
    random, refused = np.random.default_rng(0), 0
    for _ in range(120):
        start = random.integers(len(SAMPLE))
        filler = random.choice(["", "0", "[", '"', "=", "{}", "true", "nan", "\n[[step]]\n"])
        damaged = SAMPLE[:start] + filler + SAMPLE[start + random.integers(12) :]
        try:
            parse_lesson(damaged.encode(), PAGES)
        except InputError:
            refused += 1
    assert 30 < refused < 120


def test_a_lesson_leaves_the_visitors_work_as_it_was(shelf):
    scenario, set_aside = Scenario(), []
    scenario.project.add({"a.edi": layered_site(0)})
    scenario.data.toggle_mask("a.edi", 2)
    scenario.inversion.target = 1.7
    before = scenario.to_json()
    tutor = Tutor(scenario, shelf, set_aside.append)
    tutor.start("2-occams-inversion")
    tutor.move(3)
    assert (scenario.inversion.target, scenario.data.masks) == (2, {"a.edi": [2]})
    tutor.move(-1)
    tutor.start("lesson-v1")
    assert (scenario.inversion.target, scenario.guide.step, len(set_aside)) == (1, 1, 1)
    tutor.leave()
    assert scenario.to_json() == before


def test_settings_come_back_after_a_reload_but_travel_in_no_link(shelf):
    scenario, reloaded, linked = Scenario(), Scenario(), Scenario()
    scenario.change(inversion={"target": 1.7}, stack={"resistivity": [3, 30], "thickness": [9]})
    before = scenario.to_json()
    tutor = Tutor(scenario, shelf, scenario.restore)
    tutor.start("2-occams-inversion")
    tutor.move(3)
    reloaded.load_json(scenario.to_json())
    linked.load_link(scenario.to_link())
    for each in reloaded, linked:
        Tutor(each, shelf, each.restore).leave()
    assert reloaded.to_json() == before
    assert (linked.inversion.target, linked.guide.lesson) == (2, "")

    scenario.guide.before = {"inversion": {"target": "damaged"}}
    tutor.leave()
    assert (scenario.inversion.target, scenario.guide.lesson) == (2, "")


def test_leaving_a_lesson_brings_back_the_defaults_too(shelf):
    scenario, set_aside = Scenario(), []
    tutor = Tutor(scenario, shelf, set_aside.append)
    tutor.start("2-occams-inversion")
    tutor.move(3)
    tutor.leave()
    assert (scenario.to_json(), set_aside) == (Scenario().to_json(), [])


def test_no_lesson_gives_its_answers_away_by_their_place():
    for lesson in read_shelf(PAGES, []).values():
        is_first = [step.choices[0].is_right for step in lesson.steps]
        assert 1 / 3 < sum(is_first) / len(is_first) < 2 / 3, lesson.title


def test_every_page_has_help_with_an_equation_and_a_source():
    written = tomllib.loads((ROOT / "dashboard" / "guide" / "help.toml").read_text())
    assert written.keys() == {page.title for page in PAGES.values()}
    for title, entry in written.items():
        assert not markup.unknown_terms(entry["plots"] + entry["method"])
        assert re.search(r"Source: .*\(\d{4}\)", help_html(title))
        assert all(len(ElementTree.fromstring(f"<m>{each}</m>")) for each in entry["equations"])


class TestTheRightAnswersAreRight:
    def test_what_a_sounding_sees(self, shelf):
        def change(step, **stack):
            scenario = scenario_at(shelf, 1, step)[1]
            before = curves(scenario)
            scenario.stack.change(**stack)
            pairs = zip(before, curves(scenario), strict=True)
            return [np.abs(np.log(new.amplitude / old.amplitude)).max() for old, new in pairs]

        assert curves(scenario_at(shelf, 1, 1)[1])[0].phase == pytest.approx(45)
        assert max(change(3, resistivity=[100, 10, 100], thickness=[300, 100])) < 0.1
        mt, dc = change(4, resistivity=[100, 100, 100])
        assert dc > 3 * mt

    @pytest.mark.slow
    def test_tem_and_the_static_shift(self, shelf):
        def change(step, resistivity):
            scenario = scenario_at(shelf, 6, step)[1]
            before = curves(scenario)
            scenario.stack.set_value("resistivity", 1, resistivity)
            pairs = zip(before, curves(scenario), strict=True)
            return [np.abs(np.log(new.amplitude / old.amplitude)).max() for old, new in pairs]

        dc, tem = change(2, 100)
        assert dc < 0.02 and tem > 0.5
        dc, tem = change(3, 1e4)
        assert dc > 0.5 and tem < 0.1

        def inverted(step, **settings):
            scenario = scenario_at(shelf, 6, step)[1]
            return emcore.occam(scenario.datasets(), **scenario.occam_settings() | settings)

        def top_of_conductor(earth, resistivity):
            return earth.interfaces[np.argmax(earth.resistivity < resistivity) - 1]

        shifted, joint = inverted(4), inverted(5)
        assert top_of_conductor(shifted.earth, 4 * 32) == pytest.approx(400, rel=0.3)
        assert top_of_conductor(joint.earth, 32) == pytest.approx(200, rel=0.3)
        assert list(joint.shifts.values()) == pytest.approx([4], rel=0.1)
        assert inverted(5, shifts=False).best_rms > 3

    @pytest.mark.slow
    @pytest.mark.parametrize(
        ("lesson", "step", "words"),
        [
            (2, 1, "roughness 1.318"),
            (2, 2, "roughness 1.318"),
            (3, 2, "only Log reaches the truth"),
            (3, 3, "only Log reaches the truth"),
            (5, 1, "3 models fit"),
            (5, 2, "but its conductance"),
            (5, 3, r"is 2\.\d+ to 7\.\d+ Ω·m.*h/ρ is 7\.[6-9]\d* to 8\.[0-2]"),
            (5, 4, "3 models fit"),
            (6, 4, "Converged"),
            (6, 5, "Converged"),
        ],
    )
    def test_findings(self, shelf, lesson, step, words):
        assert re.search(words, finding(*scenario_at(shelf, lesson, step)))
