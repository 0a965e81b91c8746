"""A coalition's message, made again from its stored day."""

import datetime as dt
from collections.abc import Mapping

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.events import CoalitionChanged
from konsai.messaging.store import keys, reads
from konsai.messaging.store.repository import Store
from konsai.messaging.store.stored import FareSheet
from konsai.model.coalition import Cause, Coalition
from konsai.model.result import Route
from konsai_services.fairness_evaluator.pricing import Pricing
from konsai_services.runtime.day_counts import coalition_versions


async def rebuild_messages(
    store: Store, pricing: Pricing, area: str, date: dt.date, versions: Mapping[str, int]
) -> list[Message]:
    """For those of the vehicles whose coalition still has the given version."""
    revision, meta, records, diagrams, sheets = await store.together(
        reads.field(keys.HEAD.of(area), "revision"),
        *(reads.whole(k.of(area, date)) for k in (keys.META, keys.DAY, keys.DIAGRAMS, keys.FARES)),
    )
    wanted = sorted(versions.items() & coalition_versions(meta).items())
    if not wanted:
        return []
    rebuilt = await pricing.coalitions(area, meta["definition"].decode(), date, records, diagrams)
    by_vehicle = {coalition.vehicle: coalition for coalition in rebuilt}
    messages = []
    for vehicle, version in wanted:
        coalition = by_vehicle.get(vehicle) or _empty(vehicle, date)
        cause = _likely_cause(coalition, sheets.get(vehicle))
        requests = (member.request.id for member in coalition.members)
        changed = CoalitionChanged(
            area=area,
            date=date,
            revision=int(revision),
            coalition=coalition.model_copy(update={"version": version, "cause": cause}),
            owners={r: owner.decode() for r in requests if (owner := meta.get(f"owner:{r}"))},
        )
        messages.append(Message(topics.COALITIONS, area.encode(), changed.encode()))
    return messages


def _empty(vehicle: str, date: dt.date) -> Coalition:
    route = Route(vehicle=vehicle, date=date, visits=[], distance_m=0, rider_distance_m=0)
    return Coalition(
        vehicle=vehicle, date=date, version=0, cause="report", final=False, members=[], route=route
    )


def _likely_cause(coalition: Coalition, sheet: bytes | None) -> Cause:
    """The day does not record it, so it goes by who has come and gone since the last fares."""
    before = set(FareSheet.model_validate_json(sheet).quotes) if sheet else set()
    members = {member.request.id for member in coalition.members}
    if coalition.final:
        return "day_end"
    if members - before:
        return "booking"
    return "cancellation" if before - members else "report"
