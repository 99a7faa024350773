"""The report as one HTML page that needs nothing else to open, and prints well."""

import base64
import datetime
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.metadata import version
from importlib.resources import files

from dashboard.reports.project import wording
from dashboard.reports.project.advice import without_advice
from dashboard.reports.project.contents import Contents, SoundingPart
from dashboard.reports.project.posteriors import PosteriorPart
from dashboard.reports.project.settings_words import HOW_TO_READ
from dashboard.reports.project.wording import COLUMNS
from emcore.field.location import Location
from emcore.field.projection import is_located
from emcore.inversion.layer_table import LayerRow, layer_rows
from emcore.inversion.placed import PlacedSection
from emcore.wording import listed

# Whatever a file or a user wrote is escaped. Even so, the page may neither run nor fetch anything.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def document(contents: Contents) -> str:
    style = (files(__package__) / "report.css").read_text(encoding="utf-8")
    today = datetime.date.today()
    byline = " · ".join(filter(None, [contents.author, f"{today.day} {today:%B %Y}"]))
    lines = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{_element('title', contents.title)}<style>{style}</style></head><body><main>",
        f"<header>{_element('h1', contents.title)}{_element('p', byline)}</header>",
        *(_element("p", words) for words in contents.remarks.splitlines() if words.strip()),
        *_overview(contents),
        *_map_and_sections(contents),
        *_soundings(contents),
        *_appendix(contents),
        "</main></body></html>\n",
    ]
    return "\n".join(lines)


def _overview(contents: Contents) -> Iterator[str]:
    if contents.soundings:
        yield "<h2>Overview</h2>"
        columns = {}
        for heading, cell in _OVERVIEW.items():
            if any(cells := [cell(part) for part in contents.soundings]):
                columns[heading] = [_element("td", each) for each in cells]
        names = [
            f'<th scope="row"><a href="#sounding-{i}">{escape(part.title)}</a></th>'
            for i, part in enumerate(contents.soundings, 1)
        ]
        yield _table(["Sounding", *columns], zip(names, *columns.values(), strict=True), "overview")
    if len(contents.sites) > 1 and not any(map(is_located, contents.sites.values())):
        yield "<p>The sites have no positions, so there is no map or section.</p>"
    if contents.left_out:
        yield _element("p", f"Left out by the author: {listed(contents.left_out, 100)}.")
    if contents.failures:
        yield '<div class="caution"><b>Missing from this report</b>'
        yield _bullets(f"{name}: {cause.rstrip('.')}." for name, cause in contents.failures)
        yield "</div>"


def _location(part: SoundingPart) -> Location:
    return part.site.location if part.site else Location()


def _position(part: SoundingPart) -> str:
    place = _location(part)
    if place.has_degrees:
        latitude, longitude = place.latitude or 0, ((place.longitude or 0) + 180) % 360 - 180
        north, east = "S" if latitude < 0 else "N", "W" if longitude < 0 else "E"
        return f"{abs(latitude):.5f}° {north}, {abs(longitude):.5f}° {east}"
    if place.has_metres:
        return f"x {place.x:z.0f} m, y {place.y:z.0f} m"
    return "" if place.distance is None else f"{place.distance:z.0f} m along the line"


def _elevation(part: SoundingPart) -> str:
    elevation = _location(part).elevation
    return "" if elevation is None else f"{elevation:z.1f}"


def _method(part: SoundingPart) -> str:
    return " and ".join(dict.fromkeys(data.survey.method for data in part.fitted.few.data))


def _depth_seen(part: SoundingPart) -> str:
    depth = part.fitted.smooth.depth_of_investigation
    return wording.length(depth) if depth < float("inf") else ""


def _misfit(part: SoundingPart) -> str:
    return f"{'poor: ' if wording.is_poor(part.fitted) else ''}{part.fitted.few.rms:.2f}"


def _doubt(part: SoundingPart) -> str:
    return "see its page" if any(data.warnings for data in part.fitted.smooth.data) else ""


_OVERVIEW = {
    "Method": _method,
    "Position": _position,
    "Elevation (m)": _elevation,
    "Layers": lambda part: str(len(part.labels)),
    "rms misfit": _misfit,
    "Sees down to": _depth_seen,
    "Data in doubt": _doubt,
}


def _map_and_sections(contents: Contents) -> Iterator[str]:
    if contents.map_svg:
        yield "<section><h2>Map</h2>"
        yield _figure(contents.map_svg, "A map of the sites", contents.map_remark)
        yield "</section>"
    for part in contents.sections:
        yield f"<section>{_element('h2', part.title)}"
        yield _figure(part.svg, f"{part.title}: resistivity along the line", part.caption)
        yield from (_element("p", without_advice(words), "caution") for words in part.cautions)
        yield "</section>"


def _soundings(contents: Contents) -> Iterator[str]:
    shared = _shared_notes(contents.soundings) if contents.soundings else []
    for i, part in enumerate(contents.soundings, 1):
        about = [_method(part), _position(part)]
        if _elevation(part):
            about.append(f"elevation {_elevation(part)} m")
        yield f'<section class="sounding" id="sounding-{i}">'
        if i == 1:
            yield "<h2>Soundings</h2>"
        yield f"<h3>{escape(part.title)} {_element('small', ' · '.join(filter(None, about)))}</h3>"
        yield _figure(part.svg, f"The data of {part.title}, their fit and its layers")
        yield _layer_table(layer_rows(part.fitted.few), part.labels)
        yield _element("p", wording.fit_sentence(part.fitted), "note")
        if cautions := " ".join([*wording.cautions(part.fitted), part.label_caution]).strip():
            yield _element("p", cautions, "caution")
        yield _bullets(note for note in wording.data_notes(part.fitted) if note not in shared)
        yield "</section>"
        if part.title in contents.posteriors:
            yield from _posterior(part.title, contents.posteriors[part.title])


def _posterior(title: str, part: PosteriorPart) -> Iterator[str]:
    yield f'<section class="sounding">{_element("h3", f"The posterior of {title}")}'
    yield _figure(part.svg, f"The posterior of {title}: resistivity against depth", part.caption)
    yield from (_element("p", words, "caution") for words in part.cautions)
    yield from (_element("p", words, "note") for words in part.paragraphs)
    yield "</section>"


def _layer_table(rows: Sequence[LayerRow], labels: Sequence[str]) -> str:
    has_labels, lines = any(labels), []
    for layer, (row, label) in enumerate(zip(rows, labels, strict=True), 1):
        cells = [f'<th scope="row">{layer}</th>']
        if has_labels:
            cells.append(_element("td", label, "words"))
        cells += [f"<td>{value}<small>{span}</small></td>" for value, span in wording.cells(row)]
        lines.append(cells)
    headings = ["Layer", "Label"] if has_labels else ["Layer"]
    return _table([*headings, *COLUMNS.values()], lines, "labelled" if has_labels else "layers")


def _appendix(contents: Contents) -> Iterator[str]:
    yield '<div class="appendix"><h2>Appendix</h2>'
    if contents.soundings:
        yield "<h3>How to read the tables</h3>"
        yield from (_element("p", words) for words in HOW_TO_READ)
        yield "<h3>How the soundings were inverted</h3>"
        yield _element("p", " ".join(contents.sounding_settings))
        yield _bullets(_shared_notes(contents.soundings))
    for part in contents.sections:
        yield _element("h3", f"How the {part.title[0].lower()}{part.title[1:]} was made")
        yield _element("p", " ".join(part.settings))
        yield _bullets(_section_notes(part.section, contents.soundings))
    yield _element("p", f"Made with emscope {version('emscope')}.", "note")
    yield "</div>"


def _shared_notes(parts: Sequence[SoundingPart]) -> list[str]:
    """Those that hold for every sounding go in the appendix, and the rest on each one's page."""
    first, *others = (wording.data_notes(part.fitted) for part in parts)
    return [note for note in first if all(note in own for own in others)]


def _section_notes(section: PlacedSection, parts: Sequence[SoundingPart]) -> list[str]:
    """A line repeats the notes on its soundings, which have been given."""
    notes = [without_advice(note).removeprefix("Profile: ") for note in section.notes]
    if section.dimensions == 2:
        return notes
    given = tuple(note.casefold() for part in parts for note in wording.data_notes(part.fitted))
    return [note for note in notes if not note.casefold().endswith(given)]


def _element(tag: str, words: str, kind: str = "") -> str:
    attribute = f' class="{kind}"' if kind else ""
    return f"<{tag}{attribute}>{escape(words)}</{tag}>"


def _bullets(items: Iterable[str]) -> str:
    listing = "".join(_element("li", words) for words in items)
    return listing and f"<ul>{listing}</ul>"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], kind: str) -> str:
    """The cells are HTML already."""
    head = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in headings)
    body = "".join(f"<tr>{''.join(cells)}</tr>\n" for cells in rows)
    return f'<table class="{kind}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def _figure(svg: bytes, about: str, caption: str = "") -> str:
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    under = _element("figcaption", caption) if caption else ""
    return f'<figure><img alt="{escape(about)}" src="{source}">{under}</figure>'
