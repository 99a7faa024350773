"""One habit at a time, each with the right values."""

import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import emcore
from field_sheets import Truth, ods
from support import sites, workbook

SHEETS = Path(__file__).parent / "sheets"
REAL = Path(os.environ.get("EMSCOPE_FIELD_FILES", ""), "ves", "Mawlamyine_data_locations_1.csv")
AB2 = np.array([1.5, 3, 5, 10, 20, 40, 80])
MN2 = np.array([0.5, 0.5, 0.5, 2, 2, 5, 5])
RHO = np.array([40.29, 42.23, 48.02, 67.36, 98.74, 127.6, 147.2])
K = Truth(AB2, MN2, RHO).k
R = RHO / K
LONG = np.array([1210.5, 1105.2, 870.4, 560.8, 240.1, 110.7, 62.3, 66.9, 88.2, 131.4])


def sheet(header, *columns):
    rows = zip(*(np.broadcast_to(np.array(c, object), AB2.shape) for c in columns), strict=True)
    lines = [",".join(c if isinstance(c, str) else f"{c:.6g}" for c in row) for row in rows]
    return "\n".join([header, *lines, ""])


def by_mn(values):
    return [np.where(mn2 == MN2, values.astype(str), "") for mn2 in np.unique(MN2)]


def across(label, values):
    return ",".join([label, *(f"{value:g}" for value in values)]) + "\n"


def read(text, **options):
    return emcore.parse_sites(text.encode() if isinstance(text, str) else text, "f.csv", **options)


def notes(site):
    return " ".join(site.notes)


def asked(text, **options):
    with pytest.raises(emcore.UnclearColumnsError) as question:
        read(text, **options)
    assert question.value.preview
    return question.value


@pytest.mark.parametrize(
    ("name", "soundings"),
    [
        ("unit_column.csv", [RHO]),
        ("half_spacings_k.csv", [RHO]),
        ("l_and_a.csv", [RHO]),
        ("res_is_resistance.csv", [RHO]),
        ("k_and_r.csv", [RHO]),
        ("column_per_mn.csv", [RHO]),
        ("old_excel.xls", [RHO]),
        ("unfilled_rows.csv", [[*RHO[:5], np.nan, np.nan]]),
        ("stacked_soundings.csv", [RHO, 5 * RHO]),
        ("average_row.csv", [LONG]),
        ("positions_in_table.csv", [LONG, 2 * LONG]),
        ("table_under_table.csv", [LONG, 2 * LONG]),
        ("table_beside_table.csv", [LONG, 2 * LONG]),
    ],
)
def test_sheets_that_were_once_misread_or_refused(name, soundings):
    held = emcore.read_sites(SHEETS / name)
    assert_allclose([site.rho_a for site in held], soundings, rtol=2e-3)
    assert "not used" not in notes(held[0])
    if len(soundings[0]) == AB2.size:
        assert_allclose([held[0].ab2, held[0].mn2], [AB2, MN2])


@pytest.mark.parametrize(
    "text",
    [
        sheet("АВ/2,МN/2,ρк (Ом·м)", AB2, MN2, RHO),
        sheet('"AB/2, м","MN/2, м",К,"dU, мВ","I, мА"', AB2, MN2, K, 20 * R, 20).encode("cp1251"),
        sheet("AB/2,MN/2,?a (?m)", AB2, MN2, RHO),
        sheet("AB/2,MN/2,pa (Ω*m)", AB2, MN2, RHO),
        sheet("OA,OM,ρs [Ωm]", AB2, MN2, RHO),
        sheet("C1C2/2,P1P2,Resistance R (mΩ)", AB2, 2 * MN2, 1000 * R),
        sheet("AB/2,MN/2,V,I\nm,m,V,A", AB2, MN2, R / 10, 0.1),
        sheet("AB/2,MN/2,mV,mA", AB2, MN2, R * 10, 10),
        sheet("AB/2,MN/2,V1 (mV),I1 (mA),V2 (mV),I2 (mA)", AB2, MN2, R * 10, 10, R * 30, 30),
        sheet("AB/2,MN/2,R1,R2,R mean,K", AB2, MN2, R * 1.01, R * 0.99, R, K),
        sheet("AB/2,MN/2,Reading (ohm),Rho = K*R", AB2, MN2, R, RHO),
        sheet("AB/2,MN/2,Resistivity,Result", AB2, MN2, R, RHO),
        sheet("AB/2,MN/2,G,R", AB2, MN2, K, R),
        sheet("AB/2,K,R", AB2, K, R),
        sheet("AB/2,MN/2,V (mV),I (mA),rho", AB2, MN2, R * 10, 10, ""),
        sheet("AB/2,MN/2,R,Range", AB2, MN2, R * np.where(R < 1, 1000, 1),
              np.where(R < 1, "mΩ", "Ω")),
        sheet("AB/2,MN/2,unit,rho", AB2 / 0.3048, MN2 / 0.3048, "ft", RHO),
        sheet("AB/2 (ft),MN/2 (ft),K,R,rho (ohm ft)", AB2 / 0.3048, MN2 / 0.3048, K / 0.3048, R,
              RHO / 0.3048),
        sheet("Electrodes,,Apparent resistivity\nAB/2,MN/2,(ohm m)", AB2, MN2, RHO),
        sheet("AB/2,MN/2,Apparent\n(m),(m),resistivity", AB2, MN2, RHO),
        sheet("#,AB/2,MN/2,rho,M,Q,Stacks,Time", np.arange(7), AB2, MN2, RHO, 3.1, 0.2, 4, "10:15"),
        sheet("AB/2,MN/2,rho", AB2, MN2, RHO) + "Layer,Rho,Thickness\n1,40,3\n2,150,9\n",
        sheet("AB/2,MN/2,rho", AB2, MN2, RHO) + f",,{RHO.mean()}\n",
        sheet("AB/2,MN/2,rho", AB2, MN2, RHO) + "0,0,0\n,5,#¡DIV/0!\nMáximo,,147.2\n",
        sheet("AB/2,MN/2,rho", AB2, MN2, RHO).replace("\n20,", "\nAB/2,MN/2,rho\n20,"),
        sheet("AB/2,MN/2,rho", AB2, MN2, RHO) + "RMS error,,3.2\n",
        across("AB/2", AB2) + across("MN/2", MN2) + across("North field", RHO),
        sheet('"AB/2\n(m)","MN/2\n(m)","Apparent\nresistivity"', AB2, MN2, RHO),
        sheet("AB/2,MN/2,V,I,R", AB2, MN2, 20 * R, 20, RHO),
        sheet("AB/2,MN/2,I,,V,", AB2, MN2, 0.02, "A", 20 * R, "mV"),
        sheet("AB/2,MN/2,V,I,V unit,I unit", AB2, MN2, 20 * R, 0.02, "mV", "A"),
        sheet("AB/2,MN/2,,\n,0.5,2,5", AB2, *by_mn(RHO)),
        sheet(",MN=1,MN=4,MN=10\nAB/2,R (ohm),R (ohm),R (ohm)", AB2, *by_mn(R)),
        sheet("AB/2,MN1/2,MN2/2,MN3/2,rho", AB2, *by_mn(MN2), RHO),
        sheet("AB/2" + ",MN/2,rho" * 3, AB2, *np.hstack([by_mn(MN2), by_mn(RHO)]).reshape(6, -1)),
    ],
    ids=lambda text: ascii(text[:28]),
)  # fmt: skip
def test_one_sounding_in_many_hands(text):
    (site,) = read(text)
    assert_allclose([site.ab2, site.mn2, site.rho_a], [AB2, MN2, RHO], rtol=1e-4)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (sheet("AB/2,MN/2,P1,P2", AB2, MN2, RHO, 2 * RHO), ["P1", "P2"]),
        (sheet(",,Kano,Zaria\nAB/2,MN/2,rho,rho", AB2, MN2, RHO, 2 * RHO), ["Kano", "Zaria"]),
        (sheet("AB/2,MN/2,rho,rho\n,,Kano,Zaria", AB2, MN2, RHO, 2 * RHO), ["Kano", "Zaria"]),
        (sheet("AB/2,MN/2,Kano,,Zaria,\n,,R,rho,R,rho", AB2, MN2, R, RHO, 2 * R, 2 * RHO),
         ["Kano", "Zaria"]),
        (sheet(",,,VES 1,VES 2\nAB/2,MN/2,K,R,R", AB2, MN2, K, R, 2 * R), ["VES 1", "VES 2"]),
        (sheet("AB/2,rho VES 1,rho VES 2", AB2, RHO, 2 * RHO), ["rho VES 1", "rho VES 2"]),
        (sheet("AB/2,SE1,AB/2,SE2", AB2, RHO, AB2, 2 * RHO), ["SE1", "SE2"]),
        (sheet("AB/2,rho", AB2, RHO) + sheet("", AB2, 2 * RHO), ["f 1", "f 2"]),
        (sheet("AB/2,rho", AB2, RHO) + sheet("AB/2,rho", AB2, 2 * RHO), ["f 1", "f 2"]),
        (sheet("Station:,Kano\nAB/2,rho", AB2, RHO)
         + sheet("Station:,Zaria\nDate,May\nAB,rho", 2 * AB2, 2 * RHO), ["Kano", "Zaria"]),
        (sheet("Line,Site,AB/2,rho", "A", "1", AB2, RHO) + sheet("", "B", "1", AB2, 2 * RHO),
         ["A", "B"]),
        (sheet("Site,AB/2,rho", "Media", AB2, RHO) + sheet("", "Max", AB2, 2 * RHO),
         ["Media", "Max"]),
        (across("AB/2", AB2) + across("Kano", RHO) + across("Zaria", 2 * RHO), ["Kano", "Zaria"]),
        ("Site," + ",".join(f"AB/2={x}" for x in AB2) + "\n" + across("Kano", RHO)
         + across("Zaria", 2 * RHO), ["Kano", "Zaria"]),
    ],
    ids=range(14),
)  # fmt: skip
def test_two_soundings_however_they_are_laid_out(text, names):
    held = read(text)
    assert [site.station for site in held] == names
    assert_allclose([site.rho_a for site in held], [RHO, 2 * RHO], rtol=1e-4)
    assert_allclose([site.ab2 for site in held], [AB2, AB2])


def test_soundings_that_begin_at_other_spacings_stay_apart():
    first = sheet("Point,AB/2,MN/2,rho", "A", AB2, MN2, RHO)
    assert len(read(first + sheet("", "B", 20 * AB2, 2 * MN2, RHO))) == 2
    assert len(read(sheet("VES 1\nAB/2,rho", AB2, RHO) + sheet("VES 2", 20 * AB2, RHO))) == 2
    text = sheet("Point,AB/2,rho", "A", AB2, RHO) + sheet("", "B", 20 * AB2, RHO)
    assert [len(read(text, columns=answer)) for answer in asked(text).answers] == [2, 1]


def test_repeats_and_segments_stay_one_sounding():
    assert len(read(sheet("AB/2,rho", AB2, RHO) + sheet("", AB2, 1.03 * RHO))) == 1
    assert len(read(sheet("AB/2,MN/2,rho", AB2, 0.2, RHO) + sheet("", AB2, 1, 1.3 * RHO))) == 1
    assert len(read(sheet("AB/2,rho,Quality", AB2, RHO, list("ABABBAB")))) == 1
    assert len(read(sheet("AB/2,rho", *np.array([AB2, RHO])[:, [3, 0, 5, 1, 6, 2, 4]]))) == 1


def test_a_row_of_mn_gives_each_column_its_own():
    (site,) = read("AB/2,rho,rho\nMN/2,0.5,2\n3,10,\n6,11,12\n9,,13\n")
    assert_allclose(
        [site.ab2, site.mn2, site.rho_a], [[3, 6, 6, 9], [0.5, 0.5, 2, 2], range(10, 14)]
    )


def test_rows_that_disagree_are_pointed_out_and_kept():
    rho, k = RHO.copy(), K.copy()
    rho[2], k[5] = 84.02, 949.8
    (site,) = read(sheet("AB/2,MN/2,K,R,rho", AB2, MN2, k, R, rho))
    assert_allclose(site.rho_a, rho)
    assert "In line 7, the sheet disagrees with itself (K is 949.8, but the" in notes(site)
    assert "In lines 4, 7, the sheet disagrees with itself (ρa is 84.02, but" in notes(site)


def test_the_formula_for_a_short_mn_is_named_and_is_no_disagreement():
    short = np.pi * AB2**2 / (2 * MN2)
    for text in (
        sheet("AB/2,MN/2,K,R", AB2, MN2, short, R),
        sheet("AB,MN,R,rho", AB2, MN2, R, short * R),
    ):
        (site,) = read(text)
        assert_allclose(site.ab2, AB2)
        assert "only for a short MN" in notes(site) and "disagrees" not in notes(site)


def test_rounding_is_no_disagreement():
    (site,) = read(sheet("AB/2,MN/2,K,R,rho", AB2, MN2, K.round(), R.round(2), RHO))
    assert "disagrees" not in notes(site)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (sheet("AB/2,MN/2,K,R", AB2 / 0.3048, MN2 / 0.3048, K, R),
         "AB/2: AB/2 (ft), MN/2: MN/2 (ft)"),
        (sheet("AB/2,MN/2,K,R", AB2, MN2, K / 2, R), "AB/2: AB/2, MN/2: MN/2, K: -"),
        (sheet("AB/2,MN/2,V (V),I (mA),rho", AB2, MN2, R * 10, 10, RHO), "V (V): -, I (mA): -"),
        (sheet("AB/2,Pot.,rho", AB2, MN2, RHO), "Pot.: MN/2"),
        (sheet("L,a,rho", 2 * AB2, 2 * MN2, RHO), "L: AB, a: MN"),
        (sheet("AB/2,MN/2,rho,x10", AB2, MN2, RHO / np.where(RHO > 99, 10, 1),
               np.where(RHO > 99, 10, 1)), "x10: scale previous"),
        (sheet("AB/2,MN/2,rho,rho corrected", AB2, MN2, 1.2 * RHO, RHO),
         "rho: -, rho corrected: rho"),
        (sheet("AB/2,MN/2,Field (kohm m)", AB2, MN2, RHO / 1000), "Field (kohm m): rho"),
        (across("Station", AB2) + across("MN/2", MN2) + across("Kano", RHO), "Station: AB/2"),
        (sheet("AB/2,MN/2,V,I", AB2, MN2, 20 * R, 0.02), "V: V (mV), I: I (A)"),
        (sheet("AB/2,MN 1,MN 4,MN 10", AB2, *by_mn(RHO)),
         "MN 1: rho MN=1, MN 4: rho MN=4, MN 10: rho MN=10"),
        (sheet("AB/2,MN=1,MN=4,MN=10", AB2, *by_mn(R)),
         "MN=1: resistance MN/2=0.5, MN=4: resistance MN/2=2, MN=10: resistance MN/2=5"),
    ],
    ids=range(12),
)  # fmt: skip
def test_what_could_change_the_meaning_is_asked(text, answer):
    question = asked(text)
    assert any(answer.startswith(offered) for offered in question.answers), question
    assert f'--columns "{question.answers[0]}"' in str(question)
    (site,) = read(text, columns=answer)
    assert_allclose([site.ab2, site.mn2, site.rho_a], [AB2, MN2, RHO], rtol=1e-4)


def test_answers_add_up_and_as_headed_takes_the_sheet_at_its_word():
    text = sheet("AB/2,Pot.,rho,Use", AB2, MN2, RHO, [1, 1, 0, 1, 1, 1, 1])
    second = asked(text, columns=asked(text).answers[0])
    assert second.answers[0] == "Pot.: MN/2, Use: keep if set"
    assert np.isnan(read(text, columns=second.answers[0])[0].rho_a).nonzero()[0].tolist() == [2]
    (site,) = read(text, columns="as headed")
    assert_allclose(site.rho_a, RHO)
    assert "'Use' may say which rows to use" in notes(site)


def test_another_array_is_not_read_as_schlumberger():
    assert "not symmetric" in str(asked(sheet("AB/2,rho,Array", AB2, RHO, "Dipole-dipole")))
    asked(sheet("A,B,M,N,rho", 100 - AB2, 100 + AB2, 100 - MN2, 100 + MN2, RHO))


def test_self_potential_is_taken_off_only_on_evidence_or_request():
    text = sheet("AB/2,MN/2,SP,V (mV),I (mA)", AB2, MN2, -20, 50 * R - 20, 50)
    (site,) = read(text)
    assert "self-potential in 'SP' is not taken off" in notes(site)
    assert_allclose(site.rho_a, K * np.abs(R - 0.4), rtol=1e-4)
    assert_allclose(read(text, columns="SP: SP to subtract")[0].rho_a, RHO, rtol=1e-4)
    for volts, said in (50 * R + 20, "show that the self-potential"), (50 * R, "do not take the"):
        (site,) = read(sheet("AB/2,MN/2,SP,V,I,rho", AB2, MN2, 20, volts, 50, RHO))
        assert said in notes(site) and "disagrees" not in notes(site)


def test_positions():
    first, second = emcore.read_sites(SHEETS / "positions_in_table.csv")
    assert (first.easting, first.northing, second.easting) == (500100, 9200000, 500300)
    assert (first.elevation, second.elevation) == (120, 126)
    top = ["7°15'00\"S", *[""] * 6]
    (site,) = read(sheet("AB/2,rho,Latitud,Longitud,Cota (ft)", AB2, RHO, top, 289.5, 1000))
    assert (site.latitude, site.longitude, site.elevation) == (-7.25, -70.5, 304.8)
    held = read("AB/2,x,y,1,2,4\nKano,10,20,5,6,7\nZaria,30,40,8,9,9\n")
    assert [(site.easting, site.northing, site.rho_a[0]) for site in held] == [
        (10, 20, 5),
        (30, 40, 8),
    ]


@pytest.mark.skipif(not REAL.exists(), reason="needs EMSCOPE_FIELD_FILES")
def test_the_slips_in_a_real_sheet_are_found():
    (site,) = emcore.read_sites(REAL)
    assert "In lines 4, 14, the sheet disagrees with itself (ρa is 789.04, but" in notes(site)


def test_a_bad_position_costs_no_data():
    (site,) = read(sheet("AB/2,rho,lat,lon,z", AB2, RHO, 9200000, "near well", AB2 / 3))
    assert not site.location.known() and "does not give one latitude" in notes(site)


def test_an_unfilled_sounding_is_named():
    (site,) = read(sheet("Site,AB/2,rho", "A", AB2, RHO) + sheet("", "B", AB2, 0))
    assert "No readings are given for B" in notes(site)


def test_per_cent_in_a_workbook_that_hides_it_is_asked_about():
    book = ods(V=[["AB/2", "rho", "Error (%)"], [10, 200, {"percentage": 0.03}]])
    assert_allclose(read(book, columns=asked(book).answers[0])[0].error, 6)
    assert_allclose(read(ods(V=[["AB/2", "rho", "Error (%)"], [10, 200, 3]]))[0].error, 6)


def test_a_damaged_old_workbook_is_refused():
    with pytest.raises(emcore.InputError, match="damaged or cut off"):
        read((SHEETS / "old_excel.xls").read_bytes()[:2000])


def test_a_sheet_that_is_not_read_is_named():
    (site,) = sites(workbook(A=[["AB/2", "rho"], [1, 2]], B=[["p", "q"], [1, 2]]))
    assert "sheet 'B'" in notes(site)


def test_corrected_cells_are_noted():
    text = sheet("AB/2,MN/2,rho", AB2, MN2, RHO).replace("48.02", "4B.02")
    (site,) = read(text, cells={"C4": 48.02, "C8": None})
    assert_allclose(site.rho_a, [*RHO[:6], np.nan])
    assert "cell C4 is '48.02', not '4B.02'" in notes(site)
    book = workbook(North=[["AB/2", 1, 2, 4], ["rho", 5, 6, 7]])
    assert read(book, cells={"North!C2": 60})[0].rho_a.tolist() == [5, 60, 7]
    with pytest.raises(emcore.InputError, match="no cell 'C40'"):
        read(text, cells={"C40": 1})


def test_a_value_may_be_given_for_a_column_that_is_lacking():
    text = sheet("AB/2,V/I", AB2, RHO / Truth(AB2, 0.5, RHO).k)
    assert "MN/2 = 0.5" in str(asked(text))
    assert_allclose(read(text, columns="MN/2 = 0.5")[0].rho_a, RHO, rtol=1e-4)
