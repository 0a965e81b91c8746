"""An area from a spreadsheet of stops, with its bookings if they come along."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from konsai.formats.importers.imported import Imported
from konsai.formats.importers.new_area import ImportOptions, new_area
from konsai.formats.importers.stop_rows import LocatedStop, add_stop
from konsai.formats.problems import Problems
from konsai.formats.requests.any_file import read_request_table
from konsai.formats.requests.columns import request_columns
from konsai.formats.requests.request_rows import holds_requests
from konsai.formats.tables.account import account_of
from konsai.formats.tables.columns import Columns, column
from konsai.formats.tables.delimited import text_sheet
from konsai.formats.tables.header import has_keys
from konsai.formats.tables.sheet import Sheet, Source
from konsai.formats.tables.source import read_source
from konsai.formats.tables.table import Table
from konsai.formats.wording import Phrase
from konsai.model.request import Request

STOP_COLUMNS = Columns(
    {
        "id": column("stop_id, 停留所ID, バス停ID, 停留所番号", "the stop's id", "停留所の ID"),
        "name": column(
            "stop_name, 名称, 名前, 停留所名, バス停名, 乗降場所, 乗降場所名, 停留所名称, 施設名",
            "the stop's name",
            "停留所の名称",
        ),
        "lat": column("latitude, stop_lat, 緯度", "degrees north", "緯度"),
        "lon": column("longitude, lng, long, stop_lon, 経度", "degrees east", "経度"),
        "aliases": column(
            "alias, other names, kana, english name, "
            "別名, よみがな, ふりがな, 読み, よみ, かな, 英語名",
            "other names to find it by",
            "検索に使う別の名前",
            joins=True,
        ),
        "house": column("個人宅, 自宅", "a mark for a private address", "個人宅の印"),
    },
    keys=("lat", "lon"),
    loose=dict.fromkeys(("stop", "place", "停留所", "バス停", "場所"), ("name",)),
)
_STOP = Phrase("stop", "停留所")
_NO_STOPS = Phrase(
    "holds requests; give a table of stops too, with the columns name, lat and lon",
    "予約の表です。名称、緯度、経度の列がある停留所の表も指定してください",
)
_SECOND_REQUESTS = Phrase(
    "is a second table of requests; join them", "予約の表が 2 つあります。1 つにまとめてください"
)


def read_stops_csv(sources: Sequence[str | Path], options: ImportOptions) -> Imported:
    """Join the tables of stops. One source may hold requests, which are known by their header."""
    files = [Problems(file) for file in dict.fromkeys(map(str, sources))]
    split = [(file, *_stops_and_requests(read_source(file, options.encoding))) for file in files]
    tables = [(file, stops) for file, stops, _ in split if stops is not None]
    bookings = [(file, requests) for file, _, requests in split if requests is not None]
    if not tables:
        raise bookings[0][0].fatal(None, None, _NO_STOPS)
    if len(bookings) > 1:
        raise bookings[1][0].fatal(None, None, _SECOND_REQUESTS)
    places: dict[str, LocatedStop] = {}
    read = [line for file, source in tables for line in _add_table(places, source, file)]
    warnings = [warning for file, _ in tables for warning in file.warning_texts()]
    new = new_area(list(places.values()), Path(tables[0][0].file).stem, None, options)
    requests: list[Request] = []
    for file, source in bookings:
        # A workbook that also holds stops has had its lines numbered for those.
        problems = file if isinstance(source, str) else Problems(file.file)
        by_line, account = read_request_table(source, new.area, problems)
        requests += by_line.values()
        read, warnings = read + account, warnings + problems.warning_texts()
    return replace(
        new, requests=requests, warnings=warnings + new.warnings, read=[*read, *new.read]
    )


def stop_table(
    source: Source, problems: Problems, chosen: Mapping[str, str | None] | None = None
) -> Table:
    table = Table(source, STOP_COLUMNS.choosing(chosen or {}), problems)
    table.require("lat", "lon")
    table.require_one_of(("name", "id"), "needs a name or an id column")
    return table


def holds_stops(sheet: Sheet) -> bool:
    return has_keys(sheet, STOP_COLUMNS)


def _stops_and_requests(source: Source) -> tuple[Source | None, Source | None]:
    if isinstance(source, str):
        return (
            (None, source)
            if holds_requests(text_sheet(source, request_columns()))
            else (source, None)
        )
    requests = [sheet for sheet in source if holds_requests(sheet) and not sheet.left_out]
    others = [sheet for sheet in source if sheet not in requests and sheet.last_line]
    return others if others or not requests else None, requests or None


def _add_table(places: dict[str, LocatedStop], source: Source, problems: Problems) -> list[str]:
    """Add the table's stops, and say how it was read."""
    table, before = stop_table(source, problems), len(places)
    for row in table.rows():
        add_stop(places, row, table, problems)
    problems.raise_any()
    if len(places) == before:
        message = Phrase("has no stops below its header", "見出しの下に停留所がありません")
        raise problems.fatal(table.line, None, message)
    return account_of(table, len(places) - before, _STOP)
