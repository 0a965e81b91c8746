"""A rider as the store has them: a line to search in, and then the record as JSON."""

import secrets
from collections.abc import Iterable
from typing import Any

from pydantic_core import from_json, to_json

from konsai.messaging.store import keys
from konsai.messaging.store.repository import Store
from konsai.model.rider import Rider
from konsai_services.request_ingest.riders.spelling import searchable

FORMAT = 1


class RiderRecord(Rider):
    """`version` changes with every edit."""

    version: str


def new_version(rider: Rider) -> RiderRecord:
    fields: dict[str, Any] = vars(rider) | {"version": secrets.token_hex(8)}
    return RiderRecord.model_construct(**fields)


def encode(record: RiderRecord) -> bytes:
    """The line has the reading, the name and the number, each after a tab."""
    words = (record.kana or record.name, record.name, record.phone or "")
    line = "".join(f"\t{searchable(word)}" for word in words)
    stored = {"format": FORMAT, "rider": record.model_dump(mode="json", exclude_none=True)}
    return line.encode() + b"\n" + to_json(stored)


def search_line(raw: bytes) -> bytes:
    return raw[: raw.index(b"\n")]


def fields_of(raw: bytes) -> dict[str, Any]:
    fields: dict[str, Any] = from_json(raw[raw.index(b"\n") :])["rider"]
    return fields


def decode(raw: bytes) -> RiderRecord:
    return RiderRecord.model_validate(fields_of(raw))


async def read_riders(store: Store, area: str, ids: Iterable[str]) -> dict[str, dict[str, Any]]:
    """The fields of those that exist."""
    wanted = list(set(ids))
    held = await store.get_many(keys.RIDERS.of(area), wanted)
    return {rider: fields_of(raw) for rider, raw in zip(wanted, held, strict=True) if raw}
