"""The entry point: it picks a subcommand, and turns bad input into a message and exit code 2."""

import io
import os
import re
import sys
from importlib import import_module
from typing import Annotated

import typer

from truestep.errors import InputError

COMMANDS = ("check", "explain", "audit", "compare", "vectors", "solve", "problems", "tables")
"""Each is a module of this package, with a function of the same name."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal has φ
    # Importing only the command that runs keeps start-up short.
    asked = [name for name in sys.argv[1:2] if name in COMMANDS]
    # A space keeps a formula such as -x**2 from being read as flags.
    takes_formula = asked in (["solve"], ["explain"])
    arguments = [f" {a}" if takes_formula and re.match("-(?!-).*x", a) else a for a in sys.argv[1:]]
    try:
        build_app(*(asked or COMMANDS))(arguments, prog_name="truestep")
    except InputError as error:
        print(f"truestep: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"truestep: {place}{error.strerror or error}", file=sys.stderr)
        sys.exit(2)


def build_app(*commands: str) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for name in commands:
        app.command(name)(getattr(import_module(f"truestep.cli.{name}"), name))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version  # slow to load

        print(f"truestep {version('truestep')}")
        raise typer.Exit


def _options(
    _: Annotated[
        bool,
        typer.Option("--version", help="Print the version.", callback=_print_version),
    ] = False,
) -> None:
    """Does this step satisfy this line-search rule? Certified answers, and a reference method."""
