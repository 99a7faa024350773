"""TEM soundings as a table that reads back whole: each row has its loop and waveform too."""

from collections.abc import Sequence

import numpy as np

from emcore.checks import InputError
from emcore.field.site import Site
from emcore.field.tem.site import TEMSite
from emcore.io.csv_writer import csv_table
from emcore.io.formats.report import Report, Written
from emcore.wording import told_apart

_POSITIONS = {
    "latitude": "latitude",
    "longitude": "longitude",
    "easting_m": "easting",
    "northing_m": "northing",
    "elevation_m": "elevation",
}


def write_tem_csv(sites: Sequence[Site]) -> Written:
    report = Report(sites)
    tables = []
    for site, sounding in zip(sites, told_apart(site.station for site in sites), strict=True):
        try:
            if not isinstance(site, TEMSite):
                raise InputError("only TEM soundings can be written as CSV")
            data = site.to_data()
        except InputError as error:
            report.leave_out(f"{site.station}: {error}")
            continue
        columns = {
            "sounding": sounding,
            "time_s": data.survey.axis,
            "dbdt": data.values,
            "dbdt_error": data.error,
            "status": data.status,
            **{heading: getattr(site, name) for heading, name in _POSITIONS.items()},
            **data.survey.setup_columns(),
        }
        known = {name: values for name, values in columns.items() if values is not None}
        tables.append({name: np.broadcast_to(v, site.size).tolist() for name, v in known.items()})
    if not tables:
        raise report.refusal("there are no TEM soundings to write")
    report.note(
        "The table has the data as they are inverted: times from the end of the ramp, values in "
        "V/(A·m²) with their gain, and errors with their floor."
    )
    headings = list(dict.fromkeys(name for table in tables for name in table))
    rows = (
        [table[name][index] if name in table else "" for name in headings]
        for table in tables
        for index in range(len(table["status"]))
    )
    return report.written(csv_table(headings, rows).splitlines())
