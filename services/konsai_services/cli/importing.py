"""`konsai import`: make an area from a bus feed, a table of stops or a benchmark instance."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from konsai.model.errors import InputError, Problem
from konsai_services.cli.out_folder import suggest, write_file
from konsai_services.cli.terminal import counted, note, printable, progress_bar

if TYPE_CHECKING:
    from konsai.formats.importers.imported import Imported


def register(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser(
        "import",
        help="make an area from a GTFS feed, a table of stops or a Cordeau instance",
        description="Write area.json and, where the source has demand, requests.jsonl.",
        epilog="gtfs takes zips or folders, and joins them. csv takes tables or workbooks of "
        "stops (name, lat, lon) and, if you like, one of bookings. cordeau takes instances, and "
        "gives each a folder if there are several.",
    )
    add = parser.add_argument
    add("format", type=str.lower, choices=("cordeau", "gtfs", "csv"), help="what the source is")
    add("sources", nargs="+", type=Path, metavar="SOURCE", help="the files to read")
    add("--out", type=Path, required=True, metavar="DIR", help="where to write")
    add("--roads", type=Path, metavar="OSM_FILE", help="an OpenStreetMap extract for travel times")
    add("--id", help="the area's id (default: from the source's name)")
    add("--timezone", metavar="ZONE", help="such as Asia/Tokyo (default: from the source)")
    add("--encoding", metavar="NAME", help="of the tables, such as cp932 (default: detected)")
    add("--timetable", action="store_true", help="also keep a feed's trips, for connections")
    parser.set_defaults(run=_import)


def _import(args: argparse.Namespace) -> int:
    # Everything is read before anything is written, so that a fault leaves no half of an import.
    imports = _read_instances(args) if args.format == "cordeau" else {args.out: _read_stops(args)}
    for folder, imported in imports.items():
        written = _write(folder, imported)
    if args.format != "cordeau":
        van = imported.area.vehicles[0]
        base = imported.area.stops[imported.area.stop_index[van.start]]
        room = ", ".join(f"{name} {amount}" for name, amount in van.capacity.items())
        print(printable(f"The van is a default to edit: based at {base.name or base.id},"), end=" ")
        print(f"{van.shift.start} to {van.shift.end}, {room}")
    for imported in imports.values():
        for line in imported.read:
            print(printable(line))
    if len(written) == 2:
        suggest("konsai", "simulate", *written)
    else:
        suggest("konsai", "up", "--area", *written)
    return 0


def _read_instances(args: argparse.Namespace) -> dict[Path, Imported]:
    from konsai.formats.importers.cordeau import read_cordeau

    for option in ("roads", "id", "timezone", "encoding", "timetable"):
        if getattr(args, option):
            raise InputError(Problem("does not apply to Cordeau instances", f"--{option}"))
    imports = {}
    for source in args.sources:
        folder = args.out / source.stem if len(args.sources) > 1 else args.out
        if folder in imports:
            raise InputError(Problem("has the same name as another source", file=str(source)))
        imports[folder] = read_cordeau(source)
    return imports


def _read_stops(args: argparse.Namespace) -> Imported:
    from konsai.formats.importers.gtfs import read_gtfs
    from konsai.formats.importers.new_area import ImportOptions
    from konsai.formats.importers.stops_csv import read_stops_csv

    if args.timetable and args.format != "gtfs":
        raise InputError(Problem("applies only to GTFS feeds", "--timetable"))
    read = read_gtfs if args.format == "gtfs" else read_stops_csv
    options = ImportOptions(args.id, args.timezone, args.roads, args.encoding, args.timetable)
    with progress_bar("Importing"):
        return read(args.sources, options)


def _write(folder: Path, imported: Imported) -> list[Path]:
    from konsai.formats.area_file import area_text
    from konsai.formats.requests.json_lines import json_lines_text

    area, requests, warnings = imported
    for warning in warnings:
        note(f"warning: {warning}")
    facts = [counted(len(area.stops), "stop"), counted(len(area.vehicles), "van")]
    facts += [counted(len(requests), "request")] if requests else []
    print(printable(f"{area.id}: {', '.join(facts)}, time zone {area.timezone}"))
    written = [write_file(folder / "area.json", area_text(area))]
    if requests:
        written.append(write_file(folder / "requests.jsonl", json_lines_text(requests)))
    return written
