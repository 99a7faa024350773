import logging
from typing import Annotated

import typer

import emcore
from dashboard.cli.output import AsJson, json_text, print_table, warn


def reproduce(
    ids: Annotated[
        list[str] | None, typer.Argument(help="By default all but figure8, which is slow.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compute the papers' published figures afresh, and say which hold."""
    logging.basicConfig(format="%(message)s")
    logging.getLogger("emcore").setLevel(logging.INFO)
    rows = emcore.reproduce(ids or [])
    if as_json:
        print(json_text(rows))
    else:
        columns = ["id", "source", "published", "computed"]
        cells = [[*(row[c] for c in columns), "yes" if row["holds"] else "NO"] for row in rows]
        print_table([*columns, "holds"], cells, left=2)
    for row in rows:
        if not row["holds"]:
            warn(
                f"{row['id']} does not hold: {row['computed']:.4g} is not within "
                f"{row['tolerance']:g} of {row['published']:g}. {row['note']}"
            )
