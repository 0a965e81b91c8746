"""`konsai export`: publish an area's service as a GTFS-Flex feed."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from konsai.model.errors import InputError, Problem
from konsai_services.cli.out_folder import write_file
from konsai_services.cli.terminal import note, printable


def register(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser(
        "export",
        help="write an area's service as a GTFS-Flex feed, for journey planners",
        description="Write the stops, hours, booking rules and fare. Houses are never written.",
    )
    add = parser.add_argument
    add("format", type=str.lower, choices=("gtfs",), help="what to write")
    add("area", type=Path, metavar="AREA", help="the area's file")
    add("--out", type=Path, required=True, metavar="FEED.zip", help="where to write")
    add("--agency", metavar="NAME", help="the service's name (default: the area's id)")
    add("--url", help="the service's web page")
    add("--phone", metavar="NUMBER", help="the number to ring for a booking")
    add("--booking-url", metavar="URL", help="where to book online")
    add("--language", metavar="CODE", help="of the stops' names (default: ja in Japan, else en)")
    add("--since", metavar="DATE", help="the feed's first date (default: today)")
    add("--days", type=int, metavar="N", help="how many dates it covers (default: 365)")
    parser.set_defaults(run=_export)


def _export(args: argparse.Namespace) -> int:
    from konsai.formats.area_file import load_area, place_in_area_file
    from konsai.formats.gtfs_flex.export import export_gtfs
    from konsai.formats.gtfs_flex.publication import Publication

    if args.out.is_dir():
        raise InputError(Problem("is a folder; --out needs a file's name", file=str(args.out)))
    flags = {name: getattr(args, name) for name in Publication.model_fields}
    try:
        publication = Publication.parse({k: v for k, v in flags.items() if v is not None})
    except InputError as error:
        flagged = (replace(p, field=f"--{p.field}".replace("_", "-")) for p in error.problems)
        raise InputError(*flagged) from None
    area = load_area(args.area)
    try:
        exported = export_gtfs(area, publication)
    except InputError as error:
        raise place_in_area_file(error, args.area) from None
    for warning in exported.warnings:
        note(f"warning: {warning}")
    print(printable(f"{area.id}: {exported.summary}"))
    write_file(args.out, exported.data)
    return 0
