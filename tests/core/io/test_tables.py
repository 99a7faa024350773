import contextlib

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import emcore
from emcore import InputError, Misfit, curves
from support import edi, sites, sounding, workbook

ROWS = [["AB/2", "MN/2", "rho_a"], [1.5, 0.5, 1200.5], [10, 0.5, 80], [10, 2, 85]]
VES = "AB/2,MN/2,rho_a\n1.5,0.5,1200.5\n10,0.5,80\n10,2,85\n"


@pytest.mark.parametrize(
    "content",
    [
        VES,
        VES.encode("utf-16"),
        "\ufeffFarm 3, by the well\r\n\r\n" + VES.upper().replace("\n", "\r\n,,\r\n"),
        VES.replace(",", ";").replace(".", ","),
        VES.replace(",", "\t") + "Checked in May\n",
        "# AB/2 (m) MN/2 (m) rho (ohm m)\n 1.5 .5 1200.5\n# cable moved\n10 .5 80\n10 2 85",
        "AB/2 (m)  MN/2 (m)  App. Res. (Ohm m)\n1.5 .5 1200.5\n10 .5 80\n10 2 85",
        'MN/2,AB/2,K,ρa (Ω·m)\n0.5,1.5,1,"1,200.5"\n0.5,10,1,80\n2,10,1,85',
        "AB,MN,Resistivity\nkm,cm,kohm.m\n.003,100,1.2005\n.02,100,.08\n.02,400,.085",
        "Current electrode spacing AB/2 (m),MN/2,Resistivity\n1.5,.5,1200.5\n10,,80\n10,2,85",
        workbook(Notes=[["none"]], VES=[["Farm 3"], [], *ROWS]),
    ],
    ids=lambda _: "",
)
def test_one_sounding_however_it_was_saved(content):
    data = sounding(content)
    assert_allclose(data.survey.ab2, [1.5, 10, 10])
    assert_allclose(data.survey.mn2, [0.5, 0.5, 2])
    assert_allclose(data.values, [1200.5, 80, 85])
    assert_allclose(data.relative_error, 0.05)
    assert "without an error: 5 %" in data.notes[-1]


@pytest.mark.parametrize(
    ("columns", "values"),
    [
        ("rho,error", "100,2"),
        ("rho,error (%)", "100,2"),
        ("rho,err", "100,2 %"),
        ("Res (ohm),Ro_a (ohm-m),err", "7,100,2"),
        ("rho,err %", "100,2%"),
        ("rho,relative error", "100,0.02"),
        ("log10(rho),std", "2,0.00868589"),
        ("rhoa,std_log10_rhoa", "100,0.00868589"),
        ("ln rho,σ", "4.60517019,0.02"),
    ],
)
def test_a_tables_own_errors_are_used_as_given(columns, values):
    data = sounding(f"AB/2,{columns}\n10,{values}")
    assert_allclose([data.values[0], data.error[0]], [100, 2], rtol=1e-6)


@pytest.mark.parametrize(("stored", "shown_as"), [(0.03, "0%"), (3, '0"%"'), (3, "General")])
def test_a_workbooks_percentages_are_read_as_they_are_shown(stored, shown_as, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["AB/2", "rho", "Error (%)"])
    book.active.append([10, 200, stored])
    book.active["C2"].number_format = shown_as
    book.save(tmp_path / "ves.xlsx")
    assert_allclose(emcore.read(tmp_path / "ves.xlsx").error, 6)


def test_stations_one_below_another_stay_apart():
    held = sites("Station,AB/2,rho\nV1,1,10\n,2,11\nV2,1,20\nV2,2,21")
    assert {s.station: s.rho_a.tolist() for s in held} == {"V1": [10, 11], "V2": [20, 21]}
    assert len(sites("Station,AB/2,rho\n1,1,10\n2,2,11\n3,4,12")) == 1


def test_wenner_spacing():
    survey = sounding("a (m),rho\n10,100").survey
    assert (survey.ab2[0], survey.mn2[0]) == (15, 5)


def test_soundings_side_by_side_and_on_sheets():
    text = "AB/2,VES 1,VES 2\n1,10,20\n2,11,"
    assert "first of 2 soundings" in sounding(text).notes[0]
    assert sounding(text, site="VES 2").status.tolist() == ["used", "missing"]
    assert [s.station for s in sites(workbook(North=ROWS, South=ROWS))] == ["North", "South"]


def test_mt_errors_are_kept_where_amplitude_and_phase_disagree():
    shown = curves(sounding("freq (Hz),rho,erho,phs,ephs\n0.1,100,4,30,20\n10,50,5,60,1"))
    assert_allclose(shown, [[50, 100], [0.1, 0.04], [60, 30], [1, 20]])


def test_mt_modes():
    text = "period,rho_xy,phase_xy,rho_yx,phase_yx\n1,100,40,25,-130"
    assert sites(text)[0].summary()["phase_yx"] == pytest.approx([-130])
    shown = curves(sounding(text))
    assert_allclose([shown.amplitude[0], shown.phase[0]], [50, 45])


def test_a_missing_phase_is_not_invented():
    text = "period,rho,phase\n1,100,\n2,100,45\n3,NaN,45"
    summary = sites(text)[0].summary()
    assert (summary["phase_xy"][0], summary["rho_xy"][2]) == (None, None)
    assert Misfit(sounding(text)).index.tolist() == [0, 1, 1, 2]
    assert Misfit(sounding(text), "real-imag").index.tolist() == [1, 1]


def test_a_downloaded_response_reads_back():
    data = emcore.datasets.load("coprod")
    assert_allclose(curves(sounding(emcore.response_csv(emcore.occam(data)))), curves(data))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("AB/2,rho\n", "no rows"),
        ("We went in a car\nand came back on foot", "none of the formats"),
        ("AB/2,rho\n1,10\n2,-5", "line 3: '-5' in column 'rho' must be positive"),
        ("AB/2,rho\n1,1O", "line 2: '1O' in column 'rho' is not a number"),
        ("AB/2,rho\n,10", "line 2: .* is missing"),
        ("AB/2,rho\n1,nan", "holds no values"),
        (VES[:-6], "line 4: 1 of 3 values"),
        ("AB/2,rho\n1,5,10,2", "4 values under 2 headings"),
        ("AB/2\trho\n10\t1,200", "decimals or thousands"),
        ("AB/2;rho\n1.5;12,5", "decimal comma"),
        ("AB/2,MN/2,rho\n1,2,10", "must be less than"),
        ("AB/2 (furlong),rho\n1,10", "not a unit"),
        ("a,n,rho\n5,1,10", "describe dipoles"),
        ("t (ms),rho_a\n1,10", "could be TEM"),
        ("AB/2,rho,err\n1,10,3%\n2,10,3", "mixes percentages"),
        ("AB/2,MN/2,R\n5,1,10", "no column of apparent resistivity"),
        ("AB/2,rho,rho_a\n5,1,10", "same thing"),
        ("AB/2,log rho\n5,150", "out of range for a logarithm"),
        ("AB/2,rho,err\n5,150,0.03", "too small"),
        ("period,rho,phase,error\n1,10,45,2", "which column"),
        ("period,rho,phase\n1,10,785", "not a phase"),
        ("AB/2,rho\n" + "1,1\n" * 5001, "more than 5000 rows"),
        (workbook(VES=ROWS)[:900], "damaged or cut off"),
        (workbook(VES=[*ROWS, [20, 2, -1]]), "sheet 'VES', row 5"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_bad_files_name_themselves_and_the_cause(content, cause):
    with pytest.raises(InputError, match=f"^sheet.csv: .*{cause}"):
        sites(content, "sheet.csv")


@pytest.mark.parametrize(
    "text", [VES, "period,rho,err,phase,err\n1,9,1,45,2\n2,8,1,40,2", edi()], ids=range(3)
)
@given(data=st.data())
@pytest.mark.slow
def test_a_damaged_file_gives_data_or_our_own_error(text, data):
    start = data.draw(st.integers(0, len(text)))
    stop = start + data.draw(st.integers(0, 20))
    damage = data.draw(st.sampled_from(["", "\n", ",", "-", "0", "nan", "1e999", '"', ">", "é"]))
    with contextlib.suppress(InputError):
        result = emcore.occam(sounding(text[:start] + damage + text[stop:]), layers=15)
        assert np.isfinite(result.rms)


@pytest.mark.parametrize(
    "content",
    [
        "AB/2,MN/2,V (mV),I (mA)\n10,2,40,20",
        "AB/2,MN/2,ΔV (V),Current [mA]\n10,2,-0.04,20",
        "AB/2;MN/2;U;I\n10;2;40;20",
        "AB,MN,V/I\n20,4,2",
        "AB/2,MN/2,Res (ohm)\n10,2,2",
        "AB/2,MN/2,R (ohm),R (ohm),R (ohm)\n10,2,1.9,2,7",
    ],
)
def test_voltages_and_currents_give_apparent_resistivity(content):
    between = 2 * (1 / 8 - 1 / 12) / (2 * np.pi)  # volts for 1 A in 1 Ω·m
    assert_allclose(sounding(content).values, 2 / between)


@pytest.mark.parametrize(
    "content",
    [
        b"1 2.0 9 45\n10 1.5 9 40",
        b"A title\np;q;r;s\n1;2,0;9;45\n10;1,5;9;40",
        b"1,2.0,9,45\n10,1.5,9,40",
        b"1 2,0 9 45\n10 1,5 9 40",
        workbook(Sheet=[["p", "q"], [1, 2, 9, 45], [10, 1.5, 9, 40]]),
    ],
    ids=range(5),
)
def test_unclear_columns_are_previewed_and_can_be_named(content):
    with pytest.raises(emcore.UnclearColumnsError) as refusal:
        sites(content)
    assert [row[3] for row in refusal.value.preview] == ["45", "40"]
    (site,) = emcore.parse_sites(content, "a", columns="freq, log10_rho, -, phase")
    assert_allclose([site.period, site.summary()["rho_xy"]], [[0.1, 1], [10**1.5, 100]])
    for columns, cause in ("freq,rho", "the table has 4"), ("freq,rho,-,wind", "'wind' is not"):
        with pytest.raises(InputError, match=cause):
            emcore.parse_sites(content, "a", columns=columns)


def test_comments_count_towards_the_limit_on_rows_but_empty_rows_do_not():
    with pytest.raises(InputError, match="more than 50000 rows"):
        emcore.parse_sites((VES + "# a remark\n" * 50_000).encode(), "a.csv")
    assert len(emcore.parse_sites((VES + ",,\n" * 50_000).encode(), "a.csv")) == 1
