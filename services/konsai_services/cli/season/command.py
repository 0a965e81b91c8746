"""The flags of `konsai season`, and what it does with them."""

from __future__ import annotations

import argparse
import json
import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from konsai.model.errors import InputError, Problem
from konsai_services.cli.out_folder import check_report_path
from konsai_services.cli.terminal import note, progress_bar

if TYPE_CHECKING:
    from konsai.season.experiment import Experiment

_TOPICS = ("policy", "loading", "steering", "buses", "fleet")
_PLAIN_FLAGS = ("people", "days", "vans", "seed", "seeds", "start", "effort", "compare")


def register(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser(
        "season",
        help="compare policies over many days of demand that reacts to the service",
        description="Play a made-up population day after day. Those who are served badly ask less "
        "often. The same people meet each way of running the service.",
    )
    add = parser.add_argument
    add("area", type=Path, metavar="AREA", help="the area, as JSON")
    add("--people", type=int, metavar="N", help="how many live there (default: 300)")
    add("--days", type=int, metavar="N", help="days of service in each run (default: 60)")
    add(
        "--vans",
        type=int,
        nargs="+",
        action="extend",
        metavar="N",
        help="the sizes of fleet (default: the area's, and one more)",
    )
    add("--seed", type=int, metavar="N", help="the first seed (default: 0)")
    add("--seeds", type=int, metavar="N", help="how many populations are played (default: 3)")
    add(
        "--compare",
        type=str.lower,
        nargs="*",
        action="extend",
        choices=_TOPICS,
        help="what to compare (default: all)",
    )
    for flag, form, meaning in (
        ("--set", "NAME=VALUE", "a parameter of people's behaviour, such as loss=0.2"),
        ("--vary", "NAME=VALUE", "play all again with another value, or several: trips=0.5,2"),
        ("--place", "PLACE=STOP", "the centre, or a clinic, station or shop (default: by name)"),
    ):
        add(flag, nargs="+", action="extend", default=[], metavar=form, help=meaning)
    add("--start", metavar="DATE", help="the first date (default: 2030-04-01)")
    add("--effort", type=int, metavar="N", help="fleet search after each booking (default: 50)")
    add("--jobs", type=int, metavar="N", help="how many cores to use (default: all)")
    add("--json", action="store_true", help="print the findings as JSON, and nothing else")
    add("--report", type=Path, metavar="FILE.html", help="also write a page with plots")
    parser.set_defaults(run=_season)


def _season(args: argparse.Namespace) -> int:
    from konsai.formats.area_file import load_area, place_in_area_file
    from konsai.season.running import run_season
    from konsai.season.workers import cores
    from konsai_services.cli.season.page import write_page
    from konsai_services.cli.season.tables import print_findings

    experiment = _experiment(args)
    if args.jobs is not None and args.jobs < 1:
        raise InputError(Problem("must be at least 1", "--jobs"))
    if args.report:
        check_report_path(args.report, [args.area])
    area, jobs = load_area(args.area), min(args.jobs or cores(), cores())
    try:
        with progress_bar("Playing the season") as progress:
            findings = run_season(area, experiment, jobs=jobs, progress=progress)
    except InputError as error:
        if error.problems[0].field in type(experiment).model_fields:
            raise _by_flag(error) from None
        raise place_in_area_file(error, args.area) from None
    if args.json:
        sys.stdout.buffer.write(json.dumps(findings.to_json(), ensure_ascii=False).encode() + b"\n")
    else:
        print_findings(area, findings)
    sys.stdout.flush()
    for reason in findings.left_out:
        note(f"Not compared, {reason}")
    if args.report:
        write_page(args.report, area, findings)
        note(f"Wrote {args.report}")
    return 0


def _experiment(args: argparse.Namespace) -> Experiment:
    from konsai.season.experiment import Experiment

    fields = {name: value for name in _PLAIN_FLAGS if (value := getattr(args, name)) is not None}
    fields["behaviour"] = {n: _number(v, f"--set {n}") for n, v in _pairs(args.set, "--set")}
    fields["vary"] = [
        {name: _number(value, f"--vary {name}")}
        for name, values in _pairs(args.vary, "--vary")
        for value in values.split(",")
    ]
    fields["place"] = places = defaultdict(list)
    for place, stop in _pairs(args.place, "--place"):
        places[place].append(stop)
    try:
        return Experiment.parse(fields)
    except InputError as error:
        raise _by_flag(error) from None


def _pairs(texts: list[str], flag: str) -> list[tuple[str, str]]:
    pairs = [text.partition("=") for text in texts]
    for name, _, value in pairs:
        if not (name and value):
            raise InputError(Problem(f"{name or value!r} needs a name, '=' and a value", flag))
    return [(name.strip().lower().replace("-", "_"), value) for name, _, value in pairs]


def _number(text: str, flag: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(Problem(f"must be a number, not {text!r}", flag)) from None


def _by_flag(error: InputError) -> InputError:
    def flag(field: str) -> str:
        name, _, part = field.partition(".")
        return f"--{'set' if name == 'behaviour' else name.partition('[')[0]} {part}".strip()

    return InputError(*(replace(p, field=p.field and flag(p.field)) for p in error.problems))
