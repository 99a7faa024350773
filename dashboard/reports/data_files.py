"""The formats in which a page hands back its sites."""

from collections.abc import Callable
from typing import NamedTuple

from emcore.field.site import Site
from emcore.io.formats.edi.writer import write_edi
from emcore.io.formats.mare2dem.writer import write_mare2dem
from emcore.io.formats.modem.writer import write_modem
from emcore.io.formats.report import Written
from emcore.io.formats.tem.writer import write_tem_csv


class Writer(NamedTuple):
    """`write` takes the sites, and the strike if the user has set one."""

    label: str
    suffix: str
    methods: tuple[str, ...]
    write: Callable[[list[Site], float | None], Written]
    holds_many: bool = True

    def takes(self, sites: list[Site]) -> bool:
        if not sites or (len(sites) > 1 and not self.holds_many):
            return False
        return all(site.method in self.methods for site in sites)


WRITERS = {
    "edi": Writer(
        "Data as EDI", "edi", ("MT",), lambda sites, _: write_edi(sites[0]), holds_many=False
    ),
    "mare2dem": Writer("Data for MARE2DEM", "emdata", ("MT", "CSEM"), write_mare2dem),
    "modem": Writer("Data for ModEM", "dat", ("MT",), lambda sites, _: write_modem(sites)),
    "csv": Writer("TEM data as CSV", "csv", ("TEM",), lambda sites, _: write_tem_csv(sites)),
}
