"""Committing what the office keeps beside the engine: standing bookings, ticks and erasures."""

import contextlib
import time
from collections.abc import Sequence

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.store import keys
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.errors import StaleError
from konsai.messaging.store.outbox import Outbox
from konsai_services.runtime.context import Context


async def commit(
    context: Context, area: str, writes: Sequence[Write], guards: Sequence[Write] = ()
) -> bool:
    """False, and nothing is written, if a guard does not hold."""
    store, revisions = context.store, keys.OFFICE_REVISIONS.key
    while True:
        last, *held = await store.get_each([(revisions, area), *(guard[:2] for guard in guards)])
        if held != [guard.value for guard in guards]:
            return False
        # It rises even if the clock goes back, or the store is restored from an older backup.
        revision = max(time.time_ns(), int(last or 0) + 1)
        guarded = [Write(revisions, area, last), *guards]
        written = [Write(revisions, area, b"%d" % revision), *writes]
        with contextlib.suppress(StaleError):
            await _outbox(context).commit(Commit(area, revision, guarded, written))
            break
    # The change holds already; its copy follows when the broker is back.
    with contextlib.suppress(BusUnavailableError):
        await publish_waiting(context, area)
    return True


async def publish_waiting(context: Context, area: str) -> None:
    await _outbox(context).drain(area)


def _outbox(context: Context) -> Outbox:
    return Outbox(context.store, context.bus, "office")
