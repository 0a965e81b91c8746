"""Puts commands on the bus, those of one moment together."""

from collections.abc import Sequence

from konsai.messaging.bus.interface import Bus, BusUnavailableError, Message
from konsai_services.request_ingest.admission import Admission
from konsai_services.runtime.gathering import Gathering


class CommandSender:
    def __init__(self, bus: Bus, admission: Admission) -> None:
        self._bus, self._admission = bus, admission
        self.send = Gathering(self._answering_each).ask

    async def send_all(self, messages: Sequence[Message]) -> None:
        """Raises BusUnavailableError."""
        try:
            await self._bus.publish(messages)
        except BusUnavailableError:
            self._admission.broker_down = True
            raise
        self._admission.broker_down = False

    async def _answering_each(self, messages: Sequence[Message]) -> list[None]:
        await self.send_all(messages)
        return [None] * len(messages)
