"""Creating and changing an area: every date from today on, or none."""

import asyncio
from functools import partial

from pydantic_core import to_json

from konsai.messaging.commands import EditArea, Reply
from konsai.messaging.store import blobs, keys
from konsai.messaging.store.feed import FeedEntry
from konsai.model.errors import BrokenBookingsError
from konsai.problem.network import Network
from konsai_services.matching_engine.transaction import Transaction
from konsai_services.runtime import house_names
from konsai_services.runtime.networks import build_network
from konsai_services.runtime.outlines import compress_outline


async def edit_area(transaction: Transaction, command: EditArea) -> Reply:
    upload = await transaction.store.uploads.get(command.id)
    if upload is None:
        return Reply.refusing(command, "unknown", "the edit was withdrawn; send it again")
    compressed, names = house_names.unpack_upload(upload)
    definition = blobs.name_of(compressed)
    if definition == transaction.state.definition:
        return Reply(command=command.id, outcome="repeated")
    if command.base not in (None, transaction.state.definition):
        return Reply.refusing(command, "outdated", "someone else has changed the area meanwhile")
    network = transaction.days.networks.get(definition)
    network = network or await asyncio.to_thread(build_network, compressed)

    if broken := await _change_days(transaction, network, definition, force=command.force):
        transaction.roll_back()
        detail = f"{BrokenBookingsError(broken)}; with ?force=true they are replanned"
        return Reply.refusing(command, "conflict", detail, requests=broken)

    transaction.days.networks.put(definition, network)
    outline = compress_outline(network.area)
    state = transaction.state
    state.definition, state.outline = definition, blobs.name_of(outline)
    state.timezone, state.day_starts_s = network.area.timezone, network.area.day_starts_s
    transaction.commit.writes += blobs.storing(transaction.area, compressed) + blobs.storing(
        transaction.area, outline
    )
    transaction.commit.writes += await house_names.replacing_names(
        transaction.store, transaction.area, names
    )
    transaction.write(keys.AREAS.key, transaction.area, b"1")
    data = to_json({"area": transaction.area, "version": transaction.commit.revision})
    transaction.commit.feed.append(FeedEntry("area", data))
    return Reply(command=command.id, outcome="done")


async def _change_days(
    transaction: Transaction, network: Network, definition: str, *, force: bool
) -> list[str]:
    """The requests that the change would break, on all dates."""
    today = transaction.state.date_at(transaction.now)
    broken: list[str] = []
    for date in sorted(date for date in transaction.state.dates if date >= today):
        opened = await transaction.open(date)
        try:
            await transaction.days.plan(
                partial(opened.day.change_area, network, transaction.now, force=force)
            )
        except BrokenBookingsError as error:
            broken += error.requests
        opened.network, opened.definition = network, definition
        transaction.replanned.add(date)
    return broken
