"""The `emscope` command. Its modules import the heavy packages only when a command runs."""

import atexit
import gc
import sys
from copy import copy

import typer

from dashboard.cli.convert import convert
from dashboard.cli.course import course
from dashboard.cli.distortion import distortion
from dashboard.cli.figure_options import with_figure_options
from dashboard.cli.import_options import with_inputs
from dashboard.cli.info import info
from dashboard.cli.invert import invert
from dashboard.cli.output import outlasting_pipes, warn
from dashboard.cli.profile import profile
from dashboard.cli.report import report
from dashboard.cli.reproduce import reproduce
from dashboard.cli.sample import sample
from dashboard.cli.section import section
from dashboard.cli.serve import serve
from dashboard.cli.strike import strike
from dashboard.cli.sweep import sweep
from emcore.checks import InputError

__all__ = ["main"]

_app = typer.Typer(
    help="See how electromagnetic inversion works. With no command, serve the dashboard. "
    "--version gives the version.",
    callback=lambda: None,  # or a lone command would not be called by its name
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_app.command()(serve)
_app.command()(with_inputs(info))
_app.command()(with_inputs(with_figure_options(invert)))
_app.command()(with_inputs(with_figure_options(sample)))
_app.command()(with_inputs(with_figure_options(section)))
_app.command()(with_inputs(with_figure_options(profile)))
_app.command()(with_inputs(strike))
_app.command()(with_inputs(distortion))
_app.command()(with_inputs(convert))
_app.command()(with_inputs(sweep))
_app.command()(with_inputs(with_figure_options(report)))
_app.command()(reproduce)
_app.command()(course)


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        arguments = sys.argv[1:]
        _collect_garbage_seldom()
    if arguments == ["--version"]:
        from importlib.metadata import version

        print(f"emscope {version('emscope')}")
        return
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        arguments = ["serve", *arguments]
    with outlasting_pipes():
        try:
            _app_for(arguments[0])(arguments, prog_name="emscope")
        except InputError as error:
            warn(f"emscope: {error}")
            sys.exit(2)


def _app_for(name: str) -> typer.Typer:
    """Only the command of this name, if there is one: typer is slow to set up each option."""
    named = [
        each
        for each in _app.registered_commands
        if each.callback and each.callback.__name__ == name
    ]
    app = copy(_app)
    app.registered_commands = named or _app.registered_commands
    return app


def _collect_garbage_seldom() -> None:
    """Imports leave none, yet Python would search them for it often, and again as it exits."""
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
