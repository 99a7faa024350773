import random

import pytest

from dashboard.course.notebooks import notebook_text
from dashboard.course.source import contents, parse, read_source
from dashboard.course.web import page_text
from emcore import InputError


def test_the_student_gets_dots_for_answers():
    code = "def f():\n    # begin answer\n    return 7\n    # end answer\nx = 8  # answer"
    (block,) = parse("01-a", f"```python\n{code}\n```\n").blocks
    assert block.with_answers == "def f():\n    return 7\nx = 8"
    assert not {"7", "8"} & set(block.without_answers)


@pytest.mark.parametrize(
    "text",
    [
        "```python\n# begin answer\nx = 7\n```",
        "```python\nx = f(\n    7\n)  # answer\n```",
        "```python\nx = 7 # Answer\n```",
        "```answers\nSeven.\n```",
        "```answer\nSeven.",
        "1. Why?\n   ```answer\n   Seven.\n   ```",
    ],
)
def test_a_slip_that_would_leak_an_answer_is_refused(text):
    with pytest.raises(ValueError, match="01-a"):
        parse("01-a", text)


SOURCE = """# |Z| <b>

**Is it 1 < 2?**

```python
def f():
    # begin answer
    return "secret"
    # end answer
x = "secret"  # answer
```

```answer
A secret.
```

```python key
checks["secret"] = 1
```
"""


def test_a_damaged_source_is_refused_or_keeps_its_answers_from_the_student(tmp_path):
    chance, refused, path = random.Random(0), 0, tmp_path / "01-a.md"
    for _ in range(200):
        lines = SOURCE.encode().split(b"\n")
        line = lines[at := chance.randrange(len(lines))]
        lines[at : at + 1] = chance.choice([[], [line, line], [b" " + line], [line + b"\xff"]])
        path.write_bytes(b"\n".join(lines))
        try:
            source = read_source(path)
        except InputError as error:
            refused += str(error).count("01-a")
        else:
            assert source.title and source.question
            assert "secret" not in notebook_text(source, answers=False), lines
    assert 50 < refused < 200


@pytest.mark.parametrize("filler", ["x" * 200_000, "```python\n" * 1000], ids=["long", "blocks"])
def test_a_source_has_limits(filler):
    with pytest.raises(InputError, match="01-a is over the limit"):
        parse("01-a", SOURCE + filler)


def test_a_title_stays_in_its_cell_of_the_contents(monkeypatch):
    monkeypatch.setattr("dashboard.course.source.sources", lambda: {"a": parse("01-a", SOURCE)})
    page = page_text(contents(".html"), {}, answers=False, home="")
    assert '<a href="01-a.html">|Z| &lt;b&gt;</a></td>' in page and "Is it 1 &lt; 2?" in page
