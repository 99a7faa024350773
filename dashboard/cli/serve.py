"""`emscope serve`: the dashboard."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard.cli.output import warn


def serve(
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="By default 5006, or any that is free.")
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Do not open a browser.")
    ] = False,
    address: Annotated[
        str, typer.Option(help="Where to listen. By default only this machine can connect.")
    ] = "127.0.0.1",
    allow_origin: Annotated[
        list[str] | None,
        typer.Option(metavar="HOST[:PORT]", help="Another name by which visitors reach the site."),
    ] = None,
    users: Annotated[
        Path | None,
        typer.Option(
            help="A JSON file of names and passwords. EMSCOPE_PASSWORD gives one for all."
        ),
    ] = None,
    lessons: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="A lesson of your own, or a folder of them, to offer."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Heavy jobs that run at once, in each process.")
    ] = None,
    processes: Annotated[int, typer.Option(min=1, max=64, help="To share the visitors.")] = 1,
    prefix: Annotated[str, typer.Option(help="The site's path behind a proxy, such as /em.")] = "",
) -> None:
    """Serve the dashboard, and open it."""
    from dashboard.server import serving

    serving.serve(
        address,
        port,
        allow_origin or [],
        not no_browser,
        warn,
        jobs=jobs,
        processes=processes,
        prefix=prefix,
        users=users,
        lessons=lessons or [],
    )
