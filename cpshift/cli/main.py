"""The program `cpshift`: gathers the commands, and turns errors into messages and exit codes."""

from __future__ import annotations

import gc
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

import cpshift
from cpshift.cli.commands import rules
from cpshift.cli.options import with_option_groups
from cpshift.cli.text import print_error
from cpshift.model.errors import CpshiftError, InputError, PluginError

# Modules of `cpshift.cli.commands`, in the order of the help.
_COMMANDS = (
    "solve",
    "improve",
    "tasks",
    "replan",
    "simulate",
    "level",
    "design",
    "roster",
    "duty_sheets",
    "calendars",
    "check",
    "report",
    "explain",
    "compare",
    "what_if",
    "init",
    "convert",
    "schema",
    "plugins",
    "new_plugin",
)

app = typer.Typer(
    help="Plans airport ground staff: the cheapest shifts that cover the work.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _name in _COMMANDS:
    _command = getattr(import_module(f"cpshift.cli.commands.{_name}"), _name)
    app.command()(with_option_groups(_command))
app.add_typer(rules.app, name="rules")


def _print_version(asked: bool) -> None:
    if asked:
        from cpshift.kernel import COMPILED

        print(f"cpshift {cpshift.__version__} ({'compiled' if COMPILED else 'uncompiled'})")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    gc.set_threshold(20_000)  # by default, a fifth of the time to read a large file goes on this
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a name that the terminal cannot show is no error
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except CpshiftError as error:
        print_error(error)
        sys.exit(2 if isinstance(error, InputError | PluginError) else 1)
    except MemoryError:
        sys.exit("error: out of memory; plan fewer days at a time, or offer fewer shifts")
