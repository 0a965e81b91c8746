"""`konsai simulate`: play a file of requests. `konsai example`: write out files to start from."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from konsai.model.errors import InputError, Problem
from konsai_services.cli.out_folder import check_report_path, suggest, write_file
from konsai_services.cli.terminal import note, output_console, progress_bar

if TYPE_CHECKING:
    from konsai.formats.requests.any_file import Line, RequestsFile
    from konsai.model.area import Area
    from konsai.model.result import Result

_LARGEST_NUMBER = 2**31 - 1


def register(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser(
        "simulate",
        help="play a file of requests and print each van's timetable",
        description="Play the requests in the order in which they were placed, and say who "
        "rides in which van and when.",
    )
    add = parser.add_argument
    add("area", nargs="?", type=Path, metavar="AREA", help="the area, as JSON")
    add(
        "requests",
        nargs="?",
        type=Path,
        metavar="REQUESTS",
        help="a .jsonl, .csv, .xlsx or .xls file",
    )
    add("--example", action="store_true", help="play the example village instead")
    add("--json", action="store_true", help="print the result as JSON, and nothing else")
    add("--policy", type=str.lower, choices=("so", "fcfs"), help="instead of the area's policy")
    add(
        "--effort", type=_whole_number, metavar="N", help="fleet search between requests; 0 is none"
    )
    add(
        "--seed",
        type=_whole_number,
        default=0,
        metavar="N",
        help="for search, fares and uneven times (default: 0)",
    )
    add(
        "--spread",
        type=partial(_number_between, 0, 1),
        metavar="PART",
        help="drive with times that vary by this part, such as 0.2, and count the limits missed",
    )
    add(
        "--slowness",
        type=partial(_number_between, 0.1, 10),
        metavar="FACTOR",
        help="the same, on roads that really take this many times their stated time",
    )
    add("--no-fares", action="store_true", help="do not compute fares")
    add("--report", type=Path, metavar="FILE.html", help="also write a page with map and totals")
    add("--encoding", metavar="NAME", help="of the requests, such as cp932 (default: detected)")
    parser.set_defaults(run=_simulate)

    parser = commands.add_parser(
        "example",
        help="write the example village's files, to edit",
        description="Write the example village's area.json and requests.jsonl.",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to write")
    parser.set_defaults(run=_write_example)


def _whole_number(text: str) -> int:
    if not (text.isdecimal() and int(text) <= _LARGEST_NUMBER):
        raise argparse.ArgumentTypeError(f"must be a whole number from 0 to {_LARGEST_NUMBER}")
    return int(text)


def _number_between(least: float, most: float, text: str) -> float:
    with suppress(ValueError):
        if least <= float(text) <= most:
            return float(text)
    raise argparse.ArgumentTypeError(f"must be a number from {least} to {most}")


def _simulate(args: argparse.Namespace) -> int:
    from konsai.formats.area_file import load_area
    from konsai.formats.requests.any_file import read_requests_file
    from konsai.planning.options import DEFAULT_EFFORT

    args.area, args.requests = _inputs(args)
    if args.effort is None:
        args.effort = DEFAULT_EFFORT
    if args.report:
        check_report_path(args.report, [args.area, args.requests])
    area = load_area(args.area)
    if args.policy:
        area = area.model_copy(update={"policy": args.policy})
    read = read_requests_file(args.requests, area, args.encoding)
    lines = list(read.lines.values())
    try:
        result = _play(args, area, lines)
    except InputError as error:
        raise _with_file_and_line(error, args, read) from None
    if args.report:
        from konsai_services.cli.day_report import write_report

        with progress_bar("Writing the report"):
            write_report(args.report, area, lines, result, effort=args.effort, seed=args.seed)
    if args.json:
        # JSON is UTF-8, whatever the terminal uses.
        sys.stdout.buffer.write(json.dumps(result.to_json(), ensure_ascii=False).encode() + b"\n")
    else:
        from konsai_services.cli.day_tables import print_day

        print_day(output_console(), area, _as_they_stand(args, area, lines, result), result)
    if args.report:
        note(f"Wrote {args.report}")
    # Last, where a long timetable cannot push it off the screen.
    sys.stdout.flush()
    for said in (*(f"warning: {w}" for w in read.problems.warning_texts()), *read.account):
        note(said)
    return 0


def _inputs(args: argparse.Namespace) -> tuple[Path, Path]:
    from konsai import example

    if args.example and not args.area:
        return example.AREA, example.REQUESTS
    if args.example or not args.requests:
        raise InputError(Problem("give either AREA and REQUESTS, or --example"))
    return args.area, args.requests


def _play(args: argparse.Namespace, area: Area, lines: list[Line]) -> Result:
    from konsai import simulate

    with progress_bar("Matching", then=None if args.no_fares else "Sharing costs") as progress:
        return simulate(
            area,
            lines,
            effort=args.effort,
            seed=args.seed,
            fares=not args.no_fares,
            progress=progress,
            spread=args.spread,
            slowness=args.slowness,
        )


def _as_they_stand(
    args: argparse.Namespace, area: Area, lines: list[Line], result: Result
) -> Sequence[Line]:
    """With each changed request in its last accepted form."""
    from konsai.model.request import Change

    if not any(isinstance(line, Change) for line in lines):
        return lines
    from konsai_services.cli.day_report.final_requests import final_requests

    return final_requests(area, lines, result, effort=args.effort, seed=args.seed)


def _with_file_and_line(
    error: InputError, args: argparse.Namespace, read: RequestsFile
) -> InputError:
    """The dispatcher knows a line only by its position, and knows no files."""
    from konsai.formats.area_file import place_in_area_file

    if not all(problem.line for problem in error.problems):
        return place_in_area_file(error, args.area)
    numbers = list(read.lines)
    placed = ((p.line and numbers[p.line - 1], p.field, p.message) for p in error.problems)
    return InputError(*(read.problems.problem(*fault) for fault in placed))


def _write_example(args: argparse.Namespace) -> int:
    from konsai import example

    sources = (example.AREA, example.REQUESTS)
    written = [write_file(args.out / s.name, s.read_text(encoding="utf-8")) for s in sources]
    suggest("konsai", "simulate", *written)
    return 0
