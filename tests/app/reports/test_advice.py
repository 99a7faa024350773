import ast
import re
from pathlib import Path

import pytest

import emcore
from dashboard.reports.project.advice import without_advice

# Where the notes on sites, soundings and lines are written.
SOURCES = ["field", "inversion/line", "inversion/data_notes.py", "io/tables", "io/formats/tem"]
ADVICE = re.compile(
    r"(?i)[.:,] (or |so |and )?(try|check|mask|set(?! aside)|choose|click|raise|name) |\badvise"
)


@pytest.mark.parametrize(
    ("note", "printed"),
    [
        ("Its 3 MN segments may not join: try shifts.", "Its 3 MN segments may not join."),
        ("It is negative. If the receiver was reversed, set the gain to −1.", "It is negative."),
        ("It is implausible. Check the units. It is used.", "It is implausible. It is used."),
        ("It is untied. Check it: the cause is an error.", "It is untied. The cause is an error."),
        ("They may be signal, so look at them.", "They may be signal."),
        ("Errors are large. Wheelock et al. advise to cull these.", "Errors are large."),
        ("It is biased, and Wheelock et al. advise to use the mixed form.", "It is biased."),
        ("Check dam 2: Set aside: 5 of 32 gates.", "Check dam 2: Set aside: 5 of 32 gates."),
        ("It is 5.5 m. If that is so, it is deep.", "It is 5.5 m. If that is so, it is deep."),
    ],
)
def test_the_finding_stays_and_the_advice_goes(note, printed):
    assert without_advice(note) == printed


def sentences_in(node):
    """The texts that end in a full stop, but for docstrings and refusals."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value for part in node.values if isinstance(part, ast.Constant))
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not isinstance(node, ast.Raise) and not (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    ):
        for child in ast.iter_child_nodes(node):
            yield from sentences_in(child)


def test_no_advice_in_the_source_would_reach_a_report():
    roots = [Path(emcore.__file__).parent / source for source in SOURCES]
    files = [file for root in roots for file in (root.rglob("*.py") if root.is_dir() else [root])]
    texts = [text for file in files for text in sentences_in(ast.parse(file.read_text("utf-8")))]
    advice = [f"A finding.{text}" for text in texts if text.endswith(".") and ADVICE.search(text)]
    assert len(advice) > 20
    assert [left for left in map(without_advice, advice) if ADVICE.search(left)] == []
