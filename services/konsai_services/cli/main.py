"""The `konsai` command: its subcommands, and how each way of failing ends."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec

from konsai_services.cli.terminal import note

BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141

_COMMAND_MODULES = ("simulate", "importing", "exporting", "season", "study", "live")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="konsai",
        description="Dispatch on-demand vans that carry passengers and parcels together.",
        epilog="Start with: konsai simulate --example",
    )
    parser.add_argument("--version", action="version", version=f"konsai {version('konsai')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in _COMMAND_MODULES:
        if find_spec(f"{__package__}.{name}"):
            import_module(f"{__package__}.{name}").register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A stop's name must not end the run on a terminal that cannot show it.
        sys.stdout.reconfigure(errors="replace")
    try:
        status = _run(argv)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output once more on exit, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except OSError as error:
        note(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return BAD_INPUT
    return status


def _run(argv: Sequence[str] | None) -> int:
    # Loading the library takes long enough for a Ctrl-C, which `main` can only catch from here.
    from konsai.model.errors import InputError

    parser = build_parser()
    args = parser.parse_args(argv)
    if "run" not in args:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: note(f"warning: {message}")
        try:
            return int(args.run(args))
        except InputError as error:
            for problem in error.problems:
                note(f"error: {problem}")
            return BAD_INPUT
