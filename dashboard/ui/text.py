"""Words on a page. Everything passed in is shown as text, never as HTML."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from typing import Any

import panel as pn

from dashboard.plots.style import Pen
from dashboard.ui.internals.words import Words


def static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


CSS = static("page.css")


def pane(html: str = "", kind: str = "", **options: Any) -> pn.pane.HTML:
    """A pane for HTML made by this module. `kind` has its classes in page.css."""
    options = {"margin": 0, "sizing_mode": "stretch_width"} | options
    return Words(html, css_classes=kind.split(), stylesheets=[CSS], disable_math=True, **options)


def heading(title: str, sentence: str) -> str:
    return f"<h1>{escape(title)}</h1> <span>{escape(sentence)}</span>"


def message(words: str, tone: str) -> str:
    """`tone` is "good", "caution" or "error"."""
    role = "alert" if tone == "error" else "status"
    # A message may open with a file's name, whose case must stay.
    first = words.partition(" ")[0]
    if first.isalpha():
        words = words[0].upper() + words[1:]
    if not words.endswith((".", "?")):
        words += "."
    return f'<div class="{tone}" role="{role}">{escape(words)}</div>'


def explained(term: str, tooltip: str | None) -> str:
    if not tooltip:
        return f"<span>{escape(term)}</span>"
    return f'<span class="tip" title="{escape(tooltip)}">{escape(term)}</span>'


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def bullets(notes: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(note)}</li>' for note in notes)}</ul>"


def key(pens: Iterable[Pen], remarks: Iterable[str] = ()) -> str:
    entries = [
        f'<i style="border-top: {min(pen.width, 3)}px {pen.dash} {pen.colour}"></i>'
        + escape(pen.label)
        for pen in pens
    ]
    return "".join(f"<span>{entry}</span>" for entry in [*entries, *map(escape, remarks)])


def table(
    headings: Sequence[tuple[str, str]],
    rows: Iterable[Sequence[str]],
    current: int | None = None,
    *,
    is_wide: bool = False,
) -> str:
    """Each heading comes with its tooltip. A wide table takes the focus, so that keys scroll it."""
    head = "".join(f'<th title="{escape(tip)}">{escape(name)}</th>' for name, tip in headings)
    body = ""
    for i, row in enumerate(rows):
        opening = '<tr class="current">' if i == current else "<tr>"
        cells = "".join(f"<td>{escape(cell)}</td>" for cell in row)
        body += f"{opening}{cells}</tr>"
    focus = ' tabindex="0"' if is_wide else ""
    return f"<table{focus}><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
