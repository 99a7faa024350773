"""Still figures: against the plots on screen, and as their settings ask."""

import base64
import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import emcore
from dashboard.plots.curve_lines import series_lines
from dashboard.plots.curves import CurvePlot
from dashboard.plots.style import OUTLIER, RESISTIVITY_COLOURS, Pen, form_colour
from dashboard.reports import FigureSettings, figure, save_figure
from dashboard.reports.figures.canvas import label_axes, new_figure, new_panel, picture
from dashboard.reports.figures.results import layers_figure
from dashboard.reports.figures.section import section_figure
from dashboard.reports.html import report_html
from emcore.inversion.placed import PlacedSection
from made_lines import line_result

EARTH = emcore.LayeredEarth([100, 10, 300], [5, 20])


@pytest.fixture(scope="module")
def smooth():
    return emcore.occam(emcore.synthetic(emcore.DCSurvey(np.geomspace(1, 300, 14), 0), EARTH))


def drawn(plot, role):
    return plot.figure.select_one({"name": f"{plot.figure.name}-{role}"}).data


def are_apart(texts):
    boxes = [each.get_window_extent() for each in texts]
    return all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_a_sounding_has_its_forms_colour_and_the_screens_bars_and_rings():
    survey = emcore.MTSurvey(np.geomspace(1e-3, 10, 15))
    exact = survey.predict(emcore.LayeredEarth([100, 10], [500]))
    values = exact.copy()
    values[7] *= 3
    data = emcore.Data(survey, values, 0.03 * np.abs(values), name="A")
    result = emcore.occam(data, form="rho", robust=True)
    plot = CurvePlot("any", survey, "amplitude")
    plot.update([(data, [])])
    plot.ring([(data, result.outliers[0])])
    model, amplitude, _ = figure(result).axes
    assert model.lines[0].get_color() == amplitude.lines[0].get_color() == form_colour("rho")
    bars = np.array(amplitude.collections[0].get_segments())[:, :, 1]
    points = drawn(plot, "points")
    assert bars == pytest.approx(np.c_[points["low"], points["high"]])
    (ring,) = [line for line in amplitude.lines if line.get_label() == "outlier"]
    assert ring.get_color() == OUTLIER
    assert list(ring.get_xdata()) == drawn(plot, "outliers")["x"] == [survey.period[7]]
    plot.ring([])
    assert drawn(plot, "outliers")["x"] == []


@pytest.mark.slow
@pytest.mark.parametrize("scale", ["log", "linear"])
def test_tick_labels_are_several_and_apart_for_any_span_and_size(scale):
    random = np.random.default_rng(0)
    made = new_figure(FigureSettings(dpi=100), 8)
    made.set_layout_engine(None)
    panel = new_panel(made, 111)
    panel.set(xscale=scale, yscale=scale)
    label_axes(panel, "", "")
    for decades in np.geomspace(0.05, 14, 40):
        low = 10 ** random.uniform(-9 if scale == "log" else 0, 3)
        high = low * 10 ** (decades if scale == "log" else decades / 4)
        panel.set(xlim=(low, high), ylim=(high, low))
        made.set_size_inches(*random.uniform(2, 6, 2))
        for axis in panel.xaxis, panel.yaxis:
            labels = [each for each in axis.get_ticklabels(which="both") if each.get_text()]
            assert len({each.get_text() for each in labels}) == len(labels) >= 2, (low, high)
            assert are_apart(labels), (low, high)


def test_the_response_does_not_zigzag_where_mn_changes():
    survey = emcore.DCSurvey([1, 2, 3, 4, 3, 4, 6, 10, 20], [0.4] * 4 + [1] * 5)
    (panel,) = figure(emcore.occam(emcore.synthetic(survey, EARTH)), panels="fit").axes
    np.testing.assert_equal(panel.lines[0].get_xdata(), [1, 2, 3, 4, np.nan, 3, 4, 6, 10, 20])
    without_overlap = emcore.DCSurvey([1, 2, 3, 4, 6, 10], [0.4] * 3 + [1] * 3)
    ((_, x, _),) = series_lines(without_overlap, Pen("", "black"), np.ones(6))
    np.testing.assert_equal(x, without_overlap.ab2)


def test_a_model_is_drawn_as_the_settings_ask(smooth):
    made = figure(smooth, panels="model", depth_range=(0, 40), depth_scale="linear")
    (panel,) = made.axes
    assert (panel.get_yscale(), panel.get_ylim()) == ("linear", (40, 0))
    resistivity, depth = panel.lines[0].get_xydata().reshape(-1, 2, 2).mean(axis=1).T
    assert resistivity == pytest.approx(smooth.earth.resistivity_at(depth))
    model, fit = figure(smooth, depth_range=(0, 40), colour_limits=(2, 900), site_names=False).axes
    assert model.get_yscale() == "log" and model.get_ylim()[0] == 40 and model.get_ylim()[1] > 0
    assert model.get_xlim() == (2, 900) and not fit.get_title("left")


@pytest.mark.slow
def test_each_kind_of_file_has_the_size_that_was_asked_for(smooth, tmp_path):
    for kind in "png", "svg", "pdf":
        save_figure(smooth, tmp_path / f"a.{kind}", width=12.7, height=7.62, dpi=100)
    assert imread(tmp_path / "a.png").shape[:2] == (300, 500)
    assert ElementTree.parse(tmp_path / "a.svg").getroot().get("width") == "360pt"
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert re.search(rb"MediaBox \[ 0 0 360 216 \]", pdf) and b"/Type3" not in pdf
    with pytest.raises(emcore.InputError, match="png, svg, pdf, not 'jpg'"):
        save_figure(smooth, tmp_path / "a.jpg")


@pytest.mark.parametrize(
    "settings",
    [{"width": 1}, {"dpi": 1e5}, {"depth_range": (9, 3)}, {"colour_limits": (0, 5)}, {"panels": 3}],
)
def test_settings_that_cannot_be_drawn_are_refused(settings):
    with pytest.raises(emcore.InputError):
        FigureSettings(**settings)


@pytest.mark.slow
def test_labels_are_text_and_stand_apart(smooth):
    labels = ["$5 to $6 a m³", r"$\frac$", "<b>&\x1b"]
    settings = FigureSettings(depth_scale="linear", depth_range=(0, 5000), dpi=72)
    made = layers_figure(emcore.few_layers(smooth, 3), settings, smooth, labels)
    written = set(ElementTree.fromstring(picture(made, "svg")).itertext())
    assert {label.replace("\x1b", " ") for label in labels} <= written
    assert are_apart(made.axes[0].texts)


@pytest.mark.slow
def test_a_section_has_each_sites_layers_under_its_own_ground():
    section = PlacedSection.of_line(line_result())
    settings = FigureSettings(colour_limits=(1, 1e3), depth_range=(0, 60), dpi=100, panels="model")
    made = section_figure(section, settings)
    pixels, panel = imread(io.BytesIO(picture(made, "png"))), made.axes[0]

    def colour(distance, elevation):
        x, y = panel.transData.transform((distance, elevation))
        return pixels[-int(y), int(x), :3]

    def of(resistivity):
        return np.array(to_rgb(RESISTIVITY_COLOURS[int(256 * np.log10(resistivity) / 3)]))

    assert colour(0, 110) == pytest.approx([1, 1, 1])  # the air over A
    assert colour(0, 90) == pytest.approx(of(100), abs=0.01)
    assert colour(0, 70) == pytest.approx(of(10), abs=0.01)
    assert colour(400, 130) == pytest.approx(of(300), abs=0.01)
    assert colour(0, 50) == pytest.approx(0.7 + 0.3 * of(10), abs=0.01)  # unseen
    assert "faded: hardly seen by the data" in [t.get_text() for t in made.legends[0].get_texts()]
    (embedded, _) = re.findall(rb"base64,([^\"]*)", picture(made, "svg"))  # and the colour bar
    opaque = [p[:3] for p in imread(io.BytesIO(base64.b64decode(embedded)))[:, 0] if p[3]]
    assert min(np.abs(np.subtract(opaque, colour(0, 50))).max(axis=1)) < 0.01
    assert [each.get_text() for each in panel.texts] == ["A", "=B", "$C$"]


@pytest.mark.slow
def test_the_names_of_a_crowded_line_do_not_overprint():
    made = figure(line_result(60), width=9, dpi=72)
    made.draw_without_rendering()
    assert len(made.axes[0].texts) > 8 and are_apart(made.axes[0].texts)


def test_a_report_shortens_numbers_but_not_names_that_look_like_them():
    tables = {"Model": "station,depth_m\n1.10,1.10\n", "Data": "sounding,rms\n02.50,0.1234567\n"}
    page = report_html(["a"], {"message": "", "notes": []}, b"", tables)
    assert re.findall("<td>(.*?)</td>", page) == ["1.10", "1.1", "02.50", "0.12346"]
