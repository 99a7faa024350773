"""A lesson's source: one Markdown file, cut into blocks. docs/teaching.md gives the format."""

import re
from dataclasses import dataclass
from functools import cache
from html import escape
from pathlib import Path

from emcore.checks import InputError, check_choice

FOLDER = Path(__file__).with_name("lessons")
MAX_CHARACTERS = 200_000
_MAX_BLOCKS = 500  # each that is not closed is searched to the end

_KINDS = {
    "python": "code",
    "python experiment": "experiment",
    "python teacher": "teacher",
    "python key": "key",
    "python verify": "verify",
    "answer": "answer",
    "svg": "sketch",
}
_FENCE = re.compile(r"^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_OPENING = re.compile(r"# .+\n\n\*\*")
_HEADING = re.compile(r"^(?=#{2,3} )", re.MULTILINE)
_ANSWER_LINES = re.compile(r"^( *)# begin answer\n(.*?)^ *# end answer$", re.MULTILINE | re.DOTALL)
_ANSWER_VALUE = re.compile(r"^( *\w+ = )(.*)  # answer$", re.MULTILINE)
_LEFT_MARK = re.compile(r"# *(begin |end )?answer\b", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    kind: str  # "text", or one of the values of _KINDS
    text: str

    @property
    def with_answers(self) -> str:
        text = _ANSWER_LINES.sub(lambda found: found[2].rstrip("\n"), self.text)
        return _ANSWER_VALUE.sub(r"\1\2", text)

    @property
    def without_answers(self) -> str:
        text = _ANSWER_LINES.sub(r"\1...  # your code goes here", self.text)
        return _ANSWER_VALUE.sub(r"\1...  # your value goes here", text)

    def code(self, answers: bool) -> str:
        return self.with_answers if answers else self.without_answers


@dataclass(frozen=True)
class Source:
    stem: str  # such as "05-occam"
    blocks: tuple[Block, ...]

    @property
    def name(self) -> str:
        """Without its number, so that lessons can be reordered."""
        return self.stem.partition("-")[2]

    @property
    def number(self) -> int:
        return int(self.stem.partition("-")[0])

    @property
    def title(self) -> str:
        return self._opening(0).removeprefix("# ")

    @property
    def question(self) -> str:
        return self._opening(1).strip("*")

    def shown(self, answers: bool) -> list[Block]:
        """The blocks that have a place in the teacher's copy, or in the student's."""
        hidden = ("key", "verify") if answers else ("key", "verify", "teacher")
        return [block for block in self.blocks if block.kind not in hidden]

    def _opening(self, paragraph: int) -> str:
        return " ".join(self.blocks[0].text.split("\n\n")[paragraph].split())


def parse(stem: str, text: str) -> Source:
    """A slip in the marks is refused, since it could put an answer in the student's copy."""
    if len(text) > MAX_CHARACTERS or text.count("```") > 2 * _MAX_BLOCKS:
        raise InputError(
            f"{stem} is over the limit of {MAX_CHARACTERS:,} characters or {_MAX_BLOCKS} blocks"
        )
    blocks = []
    position = 0
    for fence in _FENCE.finditer(text):
        blocks += _prose(text[position : fence.start()])
        check_choice(fence[1], f"a block of {stem}", _KINDS)
        blocks.append(Block(_KINDS[fence[1]], fence[2].rstrip("\n")))
        position = fence.end()
    blocks += _prose(text[position:])
    for block in blocks:
        if "```" in block.text:
            raise InputError(f"{stem} has a block that is indented or not closed")
        if block.kind != "text" and _LEFT_MARK.search(block.without_answers):
            raise InputError(f"{stem} has an answer that is not marked rightly:\n{block.text}")
    return Source(stem, tuple(blocks))


def _prose(text: str) -> list[Block]:
    return [Block("text", part.strip()) for part in _HEADING.split(text) if part.strip()]


def read_source(path: Path) -> Source:
    """As `parse`, and it must open as the contents page expects."""
    try:
        with path.open(encoding="utf-8-sig") as file:
            text = file.read(MAX_CHARACTERS + 1)
    except UnicodeDecodeError:
        raise InputError(f"{path.stem} must be saved as UTF-8") from None
    source = parse(path.stem, text)
    if not re.fullmatch(r"\d+-.+", path.stem):
        raise InputError(f"{path.stem} must be named like 05-occam")
    if not _OPENING.match(source.blocks[0].text if source.blocks else ""):
        raise InputError(f"{path.stem} must open with a title, and then a question in bold")
    return source


@cache
def sources() -> dict[str, Source]:
    """Every lesson, by name and in order."""
    paths = sorted(FOLDER.glob("[0-9]*.md"))
    found = map(read_source, paths)
    return {source.name: source for source in found}


def contents(ending: str) -> Source:
    """The contents page, with links to the files that have this ending."""
    rows = [
        f"| {each.number} | [{_in_cell(each.title)}]({each.stem}{ending}) | "
        f"{_in_cell(each.question)} |"
        for each in sources().values()
    ]
    table = "\n".join(["| | Lesson | The question |", "|--:|:--|:--|", *rows])
    text = (FOLDER / "contents.md").read_text(encoding="utf-8")
    return parse("00-contents", text.replace("<!-- lessons -->", table))


def _in_cell(words: str) -> str:
    """As text. A bar, as in |Z|, would end the cell."""
    return escape(words, quote=False).replace("|", "&#124;")
