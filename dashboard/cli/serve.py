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
) -> None:
    """Serve the dashboard, and open it."""
    from dashboard import server

    server.serve(address, port, allow_origin or [], not no_browser, warn)
