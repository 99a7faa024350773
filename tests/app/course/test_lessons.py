"""Every lesson: the teacher's copy runs and is right, and the student's has no answers."""

import ast
import hashlib
import html
import re
from functools import cache
from xml.etree import ElementTree

import matplotlib as mpl
import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

from dashboard.course import Lesson
from dashboard.course.checks import FunctionCheck
from dashboard.course.key import key_of
from dashboard.course.notebooks import notebook_text
from dashboard.course.running import run
from dashboard.course.sketches import svg
from dashboard.course.source import sources
from dashboard.course.web import page_text
from support import FORGET_NAMES

pytestmark = pytest.mark.slow
each_lesson = pytest.mark.parametrize("name", sources())
# The teacher's copy samples in full, and its draws are checked. The student's need only run.
SHORT_CHAINS = """
import functools, emcore
emcore.sample = functools.partial(emcore.sample, max_steps=1000)
"""


@pytest.fixture(autouse=True)
def quick_figures(monkeypatch):
    """Painting is most of the cost. The kernel below paints, and so does the browser's test."""

    def plotted(figure):
        lines = [line.get_xydata().tobytes() for axes in figure.axes for line in axes.lines]
        shapes = [
            each.get_path().vertices.tobytes() for axes in figure.axes for each in axes.patches
        ]
        assert lines
        return hashlib.sha256(b"".join(lines + shapes)).digest()

    monkeypatch.setattr("dashboard.course.experiments.png", plotted)
    monkeypatch.setattr("dashboard.course.running.png", plotted)
    with mpl.rc_context():
        yield


@cache
def taught(name):
    """The variables and the outputs of the teacher's copy."""
    names = {}
    return names, run(sources()[name], names)


def blocks(name, *kinds):
    return [block for block in sources()[name].blocks if block.kind in kinds]


@each_lesson
def test_the_teacher_passes_every_check(name):
    names, outputs = taught(name)
    printed = "".join(output.printed for output in outputs.values())
    assert names["lesson"].states == dict.fromkeys(key_of(name).checks, "right"), printed
    assert "○" not in printed


@each_lesson
def test_what_the_text_claims_is_so(name):
    names = dict(taught(name)[0])
    assert blocks(name, "verify")
    false = []
    for block in blocks(name, "verify"):
        for statement in ast.parse(block.text).body:
            try:
                exec(ast.unparse(statement), names)
            except AssertionError as error:
                false.append(f"{ast.unparse(statement)}: {error}")
    assert not false, "\n".join(false)


@each_lesson
def test_each_check_fails_on_wrong_answers_and_names_the_usual_ones(name):
    names, _ = taught(name)
    key = key_of(name)
    truth = key.mystery(names["lesson"].seed).truth
    for exercise, check in key.checks.items():
        answer = names[exercise]
        if isinstance(check, FunctionCheck):
            wrong = key.mistaken(exercise, check)
            assert wrong, f"{exercise} knows of no mistakes"
            wrong[""] = lambda *arguments, right=answer: 1.1 * np.asarray(right(*arguments))
        else:
            right = truth[exercise] if check.expected is None else check.expected
            wrong = {advice: mistake(right) for advice, mistake in check.mistakes.items()}
            wrong[""] = right + 1.5 * (check.within * abs(right) + check.margin)
        for advice, given in wrong.items():
            verdict = key.judge(exercise, given, lambda: truth)
            assert verdict.state == "wrong", (exercise, advice)
            assert advice in verdict.words, exercise


@each_lesson
def test_a_mystery_is_the_students_own(name, capsys):
    def revealed(seed):
        Lesson(name, seed).reveal()
        return capsys.readouterr().out

    assert revealed("Student One") == revealed(" student  ONE") != revealed("Student Two")


@each_lesson
def test_the_page_has_its_equations_and_figures_and_each_control_acts(name):
    page = page_text(sources()[name], taught(name)[1], answers=False, home="00-contents.html")
    body = page.partition("<body>")[2]
    assert 'display="block"' in body
    assert not re.search(r"\$|\\[a-zA-Z]", re.sub(r"<pre.*?</pre>", "", body, flags=re.S))
    assert not re.search(r'<script|<link|src="(?!data:)', page)
    assert "✓" not in body
    for line in answer_lines(name):
        assert line not in html.unescape(re.sub("<.*?>", "", body))
    experiments = re.findall(r'<div class="experiment">.*?</div>', body, re.S)
    assert experiments
    for experiment in experiments:
        first, *moved = re.findall(r'base64,(.*?)"', experiment)
        assert moved and first not in moved


def answer_lines(name):
    """Those lines of the answers that are long enough to be found nowhere else by chance."""
    lines = []
    for block in blocks(name, "code"):
        lines += set(block.with_answers.splitlines()) - set(block.without_answers.splitlines())
    for block in blocks(name, "answer", "key"):
        lines += block.text.splitlines()
    return [line.strip() for line in lines if len(line.strip()) > 60 or " return " in line]


@each_lesson
def test_it_has_the_parts_of_a_lesson_and_the_student_has_no_answers(name):
    source = sources()[name]
    assert source.question.endswith("?")
    assert blocks(name, "experiment") and blocks(name, "teacher")
    assert source.blocks[-1].text.startswith("## Sources")
    assert [ElementTree.fromstring(svg(block.text)) for block in blocks(name, "sketch")]
    student, teacher = (nbformat.reads(notebook_text(source, each), 4) for each in (False, True))
    nbformat.validate(student)
    nbformat.validate(teacher)
    text = "\n".join(cell.source for cell in student.cells)
    assert "reveal()" not in text
    assert not [line for line in answer_lines(name) if line in text]


def test_the_students_copy_runs_in_jupyter_and_says_what_is_left(tmp_path):
    """As one notebook, since a kernel's start costs more than most lessons."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SHORT_CHAINS)])
    for source in sources().values():
        notebook.cells.append(nbformat.v4.new_code_cell(FORGET_NAMES))
        cells = nbformat.reads(notebook_text(source, answers=False), 4).cells
        notebook.cells += [nbformat.v4.new_code_cell(c.source) for c in cells if "outputs" in c]
    NotebookClient(notebook, timeout=600, store_widget_state=False).execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.outputs]
    printed = "".join(output.get("text", "") for output in outputs)
    assert printed.count("is still to do") == sum(len(key_of(name).checks) for name in sources())
    assert "✗" not in printed and "✓" not in printed
    assert not [output for output in outputs if output.get("name") == "stderr"]
    results = [output.data for output in outputs if output.output_type == "execute_result"]
    assert len(results) == sum(len(blocks(name, "experiment")) for name in sources())
    assert all("application/vnd.jupyter.widget-view+json" in each for each in results)
