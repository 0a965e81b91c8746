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
    parser.set_defaults(run=_up)

    parser = command("serve", "run one service", "host", "port", "kafka", "redis")
    parser.add_argument("service", choices=_SERVICES)
    parser.set_defaults(run=_serve)

    parser = command("demo", "play the example day through the services, and exit")
    parser.set_defaults(run=_demo)

    parser = command("backup", "copy the embedded default's data to a file", "data")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--force", action="store_true", help="replace the file")
    parser.set_defaults(run=_backup)

    summary = "bring back a backup or, without a file, rebuild Redis from Kafka's topics"
    parser = command("restore", summary, "data", "kafka", "redis")
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE")
    parser.add_argument("--force", action="store_true", help="replace the data in the folder")
    parser.set_defaults(run=_restore)


def _settings(args: argparse.Namespace) -> Settings:
    from konsai_services.runtime.settings import load_settings

    return load_settings(**{flag: getattr(args, flag, None) for flag in _FLAGS})


@own_variables_only()
def _up(args: argparse.Namespace) -> int:
    from konsai_services.cli.live_start import up

    up(_settings(args), args.area, example=args.example)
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

    print(backup(_settings(args), args.file, force=args.force))
    return 0


@own_variables_only()
def _restore(args: argparse.Namespace) -> int:
    if args.file:
        from konsai_services.recovery.restore_file import restore_file

        print(restore_file(_settings(args), args.file, force=args.force))
    else:
        from konsai_services.recovery.restore_topics import restore_from_kafka

        print(restore_from_kafka(_settings(args)))
    return 0
