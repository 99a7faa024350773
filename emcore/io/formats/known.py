"""The formats that are read, each with its test and its reader, in the order they are tried."""

from collections.abc import Callable, Sequence

from emcore.field.site import Site
from emcore.io.formats import emtf_xml, jfile, occam2d, zfile, zonge
from emcore.io.formats.edi import reader as edi
from emcore.io.formats.mare2dem import reader as mare2dem
from emcore.io.formats.modem import reader as modem
from emcore.io.formats.tem import aarhusinv, temavg, temfast, usf

FORMATS: list[tuple[Callable[[list[str]], bool], Callable[[list[str], str], Sequence[Site]]]] = [
    (emtf_xml.is_emtf_xml, emtf_xml.read_emtf_xml),
    (edi.is_edi, edi.read_edi),
    (usf.is_usf, usf.read_usf),
    (temfast.is_temfast, temfast.read_temfast),
    (temavg.is_temavg, temavg.read_temavg),
    (temavg.is_mde, temavg.refuse_mde),
    (aarhusinv.is_aarhusinv, aarhusinv.read_aarhusinv),
    (mare2dem.is_emdata, mare2dem.read_emdata),
    (occam2d.is_occam2d, occam2d.read_occam2d),
    (modem.is_modem, modem.read_modem),
    (zfile.is_zfile, zfile.read_zfile),
    (zonge.is_zonge, zonge.read_zonge),
    (jfile.is_jfile, jfile.read_jfile),
]
