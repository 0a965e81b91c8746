"""`konsai study`: the link-level model, on the paper's scenario or another small one."""

import argparse
import json
import sys
from pathlib import Path


def register(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "study",
        help="reproduce the paper's link-level model",
        description="Run the link-level model of Mayuzumi and Hato (2022) on a small scenario: "
        "paths, joint plans under SO and FCFS, en-route requests and Shapley values.",
    )
    parser.add_argument(
        "scenario", nargs="?", metavar="SCENARIO", help="a JSON file (default: the paper's)"
    )
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")
    parser.add_argument(
        "--chart", type=Path, metavar="FILE.svg", help="draw the optimal plan in time and space"
    )
    parser.add_argument(
        "--policy",
        choices=("so", "fcfs"),
        default="so",
        help="how the optimal plan's users are booked, in the scenario's order (default: so)",
    )
    parser.add_argument(
        "--objective",
        choices=("cost", "distance"),
        default="cost",
        help="what the optimal plan minimises: eq. 2 or eq. 3 (default: cost)",
    )
    parser.add_argument(
        "--template",
        action="store_true",
        help="print the paper's scenario, to start your own from, and stop",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from konsai.formats.scenario_file import opened_scenario
    from konsai.model.errors import InputError, Problem
    from konsai.study.chart import time_space_chart
    from konsai.study.run import run_study
    from konsai.study.scenario import PAPER
    from konsai_services.cli.study_tables import print_findings
    from konsai_services.cli.terminal import note

    if args.template:
        sys.stdout.write(PAPER.read_text(encoding="utf-8"))
        return 0
    if args.chart and args.chart.suffix.lower() != ".svg":
        raise InputError(Problem("the chart is SVG, so its name must end in .svg", "--chart"))
    with opened_scenario(PAPER if args.scenario is None else args.scenario) as scenario:
        findings = run_study(scenario, args.policy, args.objective)
    if args.chart:
        args.chart.write_text(time_space_chart(scenario, findings.optimum), encoding="utf-8")
        note(f"Wrote {args.chart}")
    if args.json:
        print(json.dumps(findings.to_json(), indent=2))
    else:
        print_findings(scenario, findings)
    return 0
