"""Sends undecided bookings to the engine again, in case their commands were lost on the way."""

import json
import time
from collections.abc import Callable

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.ids import command_id
from konsai.messaging.store import keys
from konsai.messaging.store.repository import Store
from konsai_services.request_ingest.admission import Admission
from konsai_services.request_ingest.command_sender import CommandSender

_FIRST_AFTER_S = 6
_AGAIN_AFTER_S = 60
_AT_ONCE = 256


class Resender:
    """A booking that stayed undecided for ever would also take up its area's room for ever."""

    def __init__(
        self,
        store: Store,
        sender: CommandSender,
        admission: Admission,
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        self._store, self._sender, self._admission, self._now = store, sender, admission, now
        self._resent_at: dict[str, float] = {}

    async def resend(self) -> None:
        cutoff = command_id(time.time_ns() - round(_FIRST_AFTER_S * 1e9))
        old = sorted(name for name in await self._store.names(keys.UNSENT.key) if name < cutoff)
        self._resent_at = {name: self._resent_at[name] for name in old if name in self._resent_at}
        due = list(filter(self._is_due, old))
        for start in range(0, len(due), _AT_ONCE):
            names = due[start : start + _AT_ONCE]
            commands = filter(None, await self._store.get_many(keys.UNSENT.key, names))
            await self._sender.send_all(
                [Message(topics.COMMANDS, json.loads(c)["area"].encode(), c) for c in commands]
            )
            self._resent_at |= dict.fromkeys(names, self._now())

    def _is_due(self, name: str) -> bool:
        """While no engine runs, more copies would only pile up."""
        if name not in self._resent_at:
            return True
        waited_s = self._now() - self._resent_at[name]
        return waited_s >= _AGAIN_AFTER_S and self._admission.hears_an_engine
