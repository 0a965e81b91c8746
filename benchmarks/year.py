"""A running service with a year of days and 3,000 riders, for the benchmarks that read them.

One day is played through the service, and copied in the store to the 364 dates before it. In each
copy the requests have ids of their own. Two passengers in three are riders, some far more often
than others, and every other request has a contact that no other has.
"""

import contextlib
import datetime as dt
import json
import random
import tempfile
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.villages import village_files
from konsai.messaging.store import keys, notes
from konsai.planning.storage.records import REQUEST
from konsai_services.request_ingest.riders.spelling import searchable
from tests.integration.deployments import REPLAYING, Embedded
from tests.integration.replay import lines_of

RIDERS, DAYS = 3000, 365
_SETTINGS = {"KONSAI_KEEP_DAYS": "400", "KONSAI_BACKUPS_KEPT": "0", "KONSAI_RATE_LIMIT": "100000"}
# What the played day's ids begin with, to be replaced in each copy.
_PLAYED = "played."
_SYLLABLES = "アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモ"


class Year(NamedTuple):
    """`riders` are their records, the most frequent first."""

    deployment: Embedded
    area: str
    first: dt.date
    last: dt.date
    requests: int
    riders: list[dict[str, Any]]


@contextlib.contextmanager
def running_year(data: Path) -> Iterator[Year]:
    """Each date is a copy of the data folder's day in Nanmoku."""
    with (
        tempfile.TemporaryDirectory(prefix="konsai-") as scratch,
        tempfile.TemporaryDirectory(prefix="konsai-") as folder,
        Embedded(Path(folder), REPLAYING | _SETTINGS) as deployment,
    ):
        day = village_files(data, "nanmoku", Path(scratch))
        operator = deployment.up().operator
        area = operator.open_area(json.loads((day / "area.json").read_bytes()))
        riders = [_sample_rider(number) for number in range(RIDERS)]
        for rider in riders:
            operator.settled("POST", f"/areas/{area}/riders", json=rider)
        last = _play(deployment, area, day / "requests.jsonl")
        requests = _copy_back(deployment, area, last, [rider["id"] for rider in riders])
        yield Year(deployment, area, last - dt.timedelta(days=DAYS - 1), last, requests, riders)


def _sample_rider(number: int) -> dict[str, Any]:
    reading = "".join(random.Random(number).choices(_SYLLABLES, k=4))
    name = {"name": f"見本 {number}号", "kana": f"ミホン {reading}"}
    return {"id": f"rider-{number}", **name, "phone": f"000-00-{number:04}", "note": "A sample"}


def _play(deployment: Embedded, area: str, requests: Path) -> dt.date:
    operator = deployment.operator
    for line in lines_of(requests):
        if "cancel" in line:
            operator.cancel(area, _PLAYED + line["cancel"], line["placed_at"])
        elif "legs" in line:
            date = operator.book(area, line | {"id": _PLAYED + line["id"]})["date"]
    operator.move_clock(area, f"{date}T23:59")
    operator.priced_day(area, date)
    return dt.date.fromisoformat(date)


def _copy_back(deployment: Embedded, area: str, played: dt.date, riders: list[str]) -> int:
    """Says how many requests there then are. Only what is read back is moved to the new date."""
    chance, weights = random.Random(0), list(accumulate(1 / (n + 10) for n in range(len(riders))))
    with deployment.redis() as client:
        held = [client.hgetall(key) for key in keys.of_day(area, played)]
        entries = client.hgetall(keys.BOOKINGS.of(area))
        definition, opened_at, _ = json.loads(client.hget(keys.DATES.of(area), str(played)))
        for date in (played - dt.timedelta(days=days) for days in range(1, DAYS)):
            copies = {
                key: _moved(fields, played, date)
                for key, fields in zip(keys.of_day(area, date), held, strict=True)
                if keys.kind_of(key) is not keys.DIAGRAMS
            }
            copies[keys.BOOKINGS.of(area)] = _moved(entries, played, date)
            copies[keys.DATES.of(area)] = {str(date): json.dumps([definition, opened_at, None])}
            records, contacts = copies[keys.DAY.of(area, date)], {}
            for request in copies[keys.BOOKINGS.of(area)]:
                record = json.loads(records[REQUEST + request])
                if record["request"]["kind"] == "passenger" and chance.random() < 2 / 3:
                    (record["request"]["rider"],) = chance.choices(riders, cum_weights=weights)
                    copies[keys.RIDES.of(area, date)][
                        f"{record['request']['rider']}\n{request}"
                    ] = "1"
                    records[REQUEST + request] = json.dumps(record, separators=(",", ":"))
                else:
                    contact = f"見本 来客 000-{chance.randrange(10**8):08}"
                    contacts[request] = notes.encode({"contact": contact}, searchable)
            pipeline = client.pipeline(transaction=False)
            for key, fields in (copies | {keys.NOTES.of(area): contacts}).items():
                if fields:
                    pipeline.hset(key, mapping=fields)
            pipeline.execute()
    return len(entries) * DAYS


def _moved(fields: dict[bytes, bytes], played: dt.date, date: dt.date) -> dict[str, str]:
    def moved(text: bytes) -> str:
        return text.decode().replace(str(played), str(date)).replace(_PLAYED, f"{date:%y%m%d}.")

    return {moved(name): moved(value) for name, value in fields.items()}
