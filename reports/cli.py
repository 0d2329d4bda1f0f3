"""The `refcalc` command. Only the subcommand that runs is imported, so that `eval` starts quickly."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

import typer

from refcalc.errors import DomainError, PrecisionError
from reports.errors import InputError

# Each is a module of `reports.commands` with a Typer `app`.
COMMANDS = ("eval", "list", "audit", "check", "table", "anova", "papers", "history", "hp55")

BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"refcalc {version('refcalc')}")
        raise typer.Exit


def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version."),
) -> None:
    """Certified reference values and accuracy audits for statistical functions."""


def _build(names: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        callback=_options,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in names:
        command = import_module(f"reports.commands.{name}").app
        if len(command.registered_commands) == 1:
            command.registered_commands[0].name = name
            app.add_typer(command)
        else:
            app.add_typer(command, name=name)
    return app


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    app = _build(words[:1] if words and words[0] in COMMANDS else COMMANDS)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # Greek letters on an ASCII console
    try:
        app(args=words, prog_name="refcalc")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except (InputError, DomainError, PrecisionError, OSError) as error:
        print(f"refcalc: {_describe(error)}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0
