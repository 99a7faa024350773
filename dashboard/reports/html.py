"""An inversion as one HTML page that needs nothing else to open."""

import base64
import csv
import io
import json
from collections.abc import Sequence
from html import escape
from importlib.metadata import version
from typing import Any

from emcore.wording import significant

_NAMES = ("sounding", "station")  # columns of text: a site may be called 1.10
_MOST_OPEN_ROWS = 120
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2933; }
body { max-width: 70em; margin: 2em auto; padding: 0 1em }
img { width: 100% } td, th { padding: 1px 12px; text-align: right }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th { border-bottom: 1px solid #9aa5b1 }
summary { font-weight: 600; margin: 0.8em 0; cursor: pointer }
"""


def report_html(
    names: Sequence[str],
    summary: dict[str, Any],
    svg: bytes,
    tables: dict[str, str],
    kind: str = "Inversion",
) -> str:
    """`names` are those of the data sets, and `tables` maps each title to its CSV."""
    title = escape(f"{kind} of {', '.join(names)}")
    settings = [
        (name, json.dumps(value, ensure_ascii=False))
        for name, value in ({"method": summary.get("method")} | summary.get("settings", {})).items()
        if value is not None
    ]
    sections: dict[str, Sequence[Sequence[str]]] = {
        "Settings": [("setting", "value"), *settings],
        **{name: list(csv.reader(io.StringIO(text))) for name, text in tables.items() if text},
    }
    own_name = f"{names[0]}: " if len(names) == 1 else ""
    notes = [note.removeprefix(own_name) for note in summary["notes"]]
    lines = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>",
        *(f"<p>{escape(words)}</p>" for words in summary["message"].splitlines()),
        '<img alt="The data, their fit and the model"',
        f'src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">',
        "<h2>Assumptions and cautions</h2><ul>",
        *(f"<li>{escape(note)}</li>" for note in notes),
        "</ul>",
        *(_section(name, rows) for name, rows in sections.items()),
        f"<p>Made with emscope {version('emscope')}.</p></html>\n",
    ]
    return "\n".join(lines)


def _section(name: str, rows: Sequence[Sequence[str]]) -> str:
    """A long table is folded, or it would print on dozens of pages."""
    state = " open" if len(rows) <= _MOST_OPEN_ROWS else ""
    return f"<details{state}><summary>{name}</summary>{_table(rows)}</details>"


def _table(rows: Sequence[Sequence[str]]) -> str:
    """The first row holds the headings."""
    lines = ["".join(f"<th>{escape(heading)}</th>" for heading in rows[0])]
    for row in rows[1:]:
        pairs = zip(rows[0], row, strict=True)
        cells = [cell if heading in _NAMES else _short(cell) for heading, cell in pairs]
        lines.append("".join(f"<td>{escape(cell)}</td>" for cell in cells))
    return "<table>" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _short(cell: str) -> str:
    """A decimal number to five figures; anything else as it is."""
    if "." not in cell:
        return cell
    try:
        return f"{significant(float(cell), 5):g}"
    except ValueError:
        return cell
