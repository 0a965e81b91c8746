"""`konsai up`, `serve`, `demo`, `backup` and `restore`."""

from __future__ import annotations

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from konsai_services.runtime.environment import own_variables_only

if TYPE_CHECKING:
    from konsai_services.runtime.settings import Settings

_SERVICES = ("request-ingest", "matching-engine", "route-logger", "fairness-evaluator")
_FLAGS = {
    "data": ("DIR", Path, "the embedded default's folder (default: konsai-data)"),
    "host": ("ADDRESS", str, "where to listen (default: 127.0.0.1)"),
    "port": ("N", int, "where to listen; 0 is any free port (default: 8000)"),
    "kafka": ("HOST:PORT", str, "Kafka brokers, with commas between them"),
    "redis": ("URL", str, "a Redis server, as in redis://localhost:6379"),
}
_VARIABLES = "Each flag is also a variable, such as KONSAI_DATA; docs/operations.md lists them all."


def register(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    def command(name: str, summary: str, *flags: str) -> argparse.ArgumentParser:
        description, epilog = f"{summary[0].upper()}{summary[1:]}.", _VARIABLES if flags else None
        parser = commands.add_parser(name, help=summary, description=description, epilog=epilog)
        for flag in flags:
            metavar, kind, meaning = _FLAGS[flag]
            parser.add_argument(f"--{flag}", metavar=metavar, type=kind, help=meaning)
        return parser

    parser = command("up", "run all four services, with the HTTP API and the console", *_FLAGS)
    start = parser.add_mutually_exclusive_group()
    start.add_argument("--area", type=Path, metavar="FILE", help="an area to serve")
    start.add_argument(
        "--example",
        action="store_true",
        help="serve the example village with tomorrow booked; nothing is kept without --data",
    )
    parser.add_argument(
        "--replace-area",
        action="store_true",
        help="have the area's file overrule changes made in the console or over HTTP",
    )
    parser.set_defaults(run=_up)

    parser = command("serve", "run one service", "host", "port", "kafka", "redis")
    parser.add_argument("service", choices=_SERVICES)
    parser.set_defaults(run=_serve)

    parser = command("demo", "play the example day through the services, and exit")
    parser.set_defaults(run=_demo)

    parser = command("backup", "copy all of Konsai's data to a file", "data", "kafka", "redis")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--force", action="store_true", help="replace the file")
    parser.set_defaults(run=_backup)

    summary = "bring back a backup or, without a file, rebuild Redis from Kafka's topics"
    parser = command("restore", summary, "data", "kafka", "redis")
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE")
    how = parser.add_mutually_exclusive_group()
    how.add_argument(
        "--force",
        action="store_true",
        help="replace the data that is there; without a file, accept topics that are not whole",
    )
    how.add_argument(
        "--personal",
        action="store_true",
        help="only add the file's contacts and notes that are missing",
    )
    parser.set_defaults(run=_restore)


def _settings(args: argparse.Namespace) -> Settings:
    from konsai_services.runtime.settings import load_settings

    return load_settings(**{flag: getattr(args, flag, None) for flag in _FLAGS})


@own_variables_only()
def _settings_of_one_store(args: argparse.Namespace) -> Settings:
    """A variable left in the shell must not turn a command for a folder on another store."""
    from konsai.model.errors import InputError, Problem

    settings = _settings(args)
    if args.data and settings.redis:
        message = "is set, and so is --data; name either a Redis server or a data folder"
        raise InputError(Problem(message, "--redis" if args.redis else "KONSAI_REDIS"))
    return settings


def _up(args: argparse.Namespace) -> int:
    from konsai_services.cli.live_start import up

    up(_settings(args), args.area, example=args.example, replace_area=args.replace_area)
    return 0


@own_variables_only()
def _serve(args: argparse.Namespace) -> int:
    from konsai_services.cli.wiring import run_until_stopped

    if args.service == "fairness-evaluator":
        # Nobody waits for a fare, so on a shared machine decisions go first.
        os.nice(5)
    run_until_stopped([args.service], _settings(args))
    return 0


@own_variables_only()
def _demo(args: argparse.Namespace) -> int:
    from konsai_services.cli.live_start import demo

    demo(_settings(args))
    return 0


@own_variables_only()
def _backup(args: argparse.Namespace) -> int:
    from konsai_services.recovery.backup_file import backup

    print(backup(_settings_of_one_store(args), args.file, force=args.force))
    return 0


@own_variables_only()
def _restore(args: argparse.Namespace) -> int:
    from konsai.model.errors import InputError, Problem
    from konsai_services.recovery.restore_file import restore_file, restore_personal_data
    from konsai_services.recovery.restore_topics import restore_from_kafka

    if args.personal and not args.file:
        raise InputError(Problem("needs a backup: konsai restore FILE --personal", "--personal"))
    if args.personal:
        print(restore_personal_data(_settings_of_one_store(args), args.file))
    elif args.file:
        print(restore_file(_settings_of_one_store(args), args.file, force=args.force))
    else:
        print(restore_from_kafka(_settings_of_one_store(args), force=args.force))
    return 0
