"""The project's report, by its command and on its page."""

import base64
import csv
import re
from html import unescape

import numpy as np
import pytest

import emcore
from dashboard.apps.report.page import ReportPage
from dashboard.cli import main
from dashboard.models import Scenario
from dashboard.reports import save_report, save_section
from dashboard.reports.project import soundings
from dashboard.reports.project.labels import labels_of
from dashboard.reports.project.wording import span
from emcore.inversion.layer_table import Ranged
from support import SAMPLES

AB2 = np.geomspace(1, 200, 12)
HOSTILE = "<script>$x^$ & =1"


def sheet(depth):
    rho = emcore.DCSurvey(AB2).predict(emcore.LayeredEarth([200, 20], [depth]))
    return "AB/2,rho\n" + "".join(f"{a},{r}\n" for a, r in zip(AB2, rho, strict=True))


def run(*arguments):
    with pytest.raises(SystemExit) as end:
        main([str(each) for each in arguments])
    return end.value.code


def words_of(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def figures_of(html):
    return [unescape(base64.b64decode(x).decode()) for x in re.findall(r'base64,([^"]*)', html)]


@pytest.mark.slow
def test_a_folder_gives_a_report_that_names_what_failed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "line").mkdir()
    for name, text in {"V10": sheet(12), "V2": sheet(5), "V3": sheet(9), "bad": "?"}.items():
        (folder / f"{name}.csv").write_text(text)
    (folder / "places.csv").write_text("name,lat,lon,elevation\nV2,9,1,50\nV10,9,1.001,60\n")
    (folder / "labels.csv").write_text(f"site,layer,label\nv2,2,{HOSTILE}\nV7,1,Sand\n")
    (tmp_path / "logs.csv").write_text("name,top,bottom,lithology\nV2,0,9,Granite\n")
    fit = soundings._fit

    def failing(subject):
        if subject.title == "V3":
            raise np.linalg.LinAlgError("SVD did not converge")
        return fit(subject)

    monkeypatch.setattr(soundings, "_fit", failing)
    options = ["--labels", "line/labels.csv", "--title", HOSTILE, "--author", "R. & D."]
    options += ["--boreholes", "logs.csv", "--lateral", 2]
    assert run("report", "line", *options, "--layers", "V2=2", "--table", "layers.csv") == 2
    printed, html = capsys.readouterr().err, (tmp_path / "report.html").read_text()
    assert "V3: SVD" in printed and "bad.csv" in printed and "no one site is called V7" in printed
    words = words_of(html)
    assert "<script" not in html and words.count(HOSTILE) == 3 and "R. & D." in words
    assert re.search(r"Missing from this report bad.csv: .* V3: SVD did not converge\.", words)
    assert "V2 DC 9.00000° N, 1.00000° E 50.0 2 0.00" in words
    assert "for want of a position: V3" in words and "chose the number instead: 2 at V2" in words
    assert re.search(r"1 0 5 [\d.]+ to [\d.]+ 5 .* 200 .* 0.025 .* 1000 ", words)
    the_map, section, first, second = figures_of(html)
    assert "Elevation (m)" in section and "Granite" in section and ">V3<" not in section
    assert "tied at equal depth, with a lateral weight of 2 " in words
    assert "UTM zone 31N" in the_map and HOSTILE in first and HOSTILE not in second
    rows = list(csv.DictReader((tmp_path / "layers.csv").open()))
    assert [row["site"] for row in rows] == ["V2", "V2", "V10", "V10"]
    assert float(rows[2]["conductance_s"]) == pytest.approx(12 / 200, rel=0.01)
    assert run("report", "line") == 2 and "report.html exists" in capsys.readouterr().err


@pytest.mark.slow
def test_a_label_typed_on_the_page_is_saved_and_fits_nothing_again(tmp_path, monkeypatch):
    scenario = Scenario()
    scenario.project.add({"only.csv": sheet(5).encode()})
    page = ReportPage(scenario)
    page.__panel__()
    assert "2 layers fit" in page.messages.finding.object
    with monkeypatch.context() as patch:
        patch.setattr(soundings, "_fit", None)
        page._view._labels[1].widget.value = " Wet  sand "
        report, _ = page._sidebar._downloads
        assert report.disabled
        page._start()
        assert not report.disabled and "Wet sand" in report.callback().read().decode()
        scenario.report.change(title="Well 7")
        assert report.disabled
    (tmp_path / "saved.json").write_text(scenario.to_json())
    assert run("report", tmp_path / "saved.json", "--out", tmp_path / "a.html") == 0
    words = words_of((tmp_path / "a.html").read_text())
    assert "Well 7" in words and "2 Wet sand 5" in words and "Map" not in words
    page.set_shown(False)
    scenario.project.remove(["only.csv"])
    assert not scenario.report.labels


@pytest.mark.slow
def test_a_section_from_an_earlier_release_is_reported_with_its_own_settings(tmp_path):
    scenario = Scenario()
    scenario.load_json((SAMPLES / "scenario-v2.json").read_bytes())
    scenario.report.change(left_out=scenario.project.current().names)
    save_report(scenario, tmp_path / "a.html")
    html, finished = (tmp_path / "a.html").read_text(), scenario.section.finished()
    assert f"rms misfit of {finished.rms:.2f}" in html and "across had a weight of 1," in html
    assert all(words in figures_of(html)[-1] for words in ("TE phase", *finished.survey.stations))
    save_section(finished, tmp_path / "a.csv")
    rows = list(csv.DictReader((tmp_path / "a.csv").open()))
    by_column = finished.earth.resistivity.reshape(finished.earth.shape).T.ravel()
    assert [float(row["resistivity_ohm_m"]) for row in rows] == pytest.approx(by_column)


def test_labels_that_were_written_for_another_model_are_flagged():
    choice = Scenario().report
    choice.set_label("a", 2, "Granite", 3)
    assert labels_of(choice, "a", 3) == (["", "", "Granite"], "")
    assert "a model of 3 layers, and this one has 4" in labels_of(choice, "a", 4)[1]
    assert "no layer 3 for the label “Granite”" in labels_of(choice, "a", 2)[1]


@pytest.mark.parametrize(
    "change",
    [
        {"report": {"title": "x" * 201}},
        {"report": {"labels": {"a": "Clay"}}},
        {"report": {"labels": {"a": ["\ud800"]}}},
        {"report": {"layer_counts": {"a": 13}}},
        {"figures": {"depth_range": [5]}},
        {"figures": {"colour_limits": [100, 10]}},
    ],
)
def test_a_scenario_refuses_what_no_report_could_hold(change):
    with pytest.raises(emcore.InputError):
        Scenario().change(**change)


def test_a_range_is_rounded_outward():
    ends = [(1.49, 3.51), (40.16, 48.01), (565, np.inf), (0, 0.0121), (0, np.inf), (7, 7)]
    said = ["1.4 to 3.6", "40.1 to 48.1", "at least 560", "at most 0.013", "not determined", ""]
    assert [span(Ranged(1, *each)) for each in ends] == said
