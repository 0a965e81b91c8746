"""Making sure, at every start on Kafka, that Redis and the compacted topics agree."""

import logging

from konsai.messaging.bus.interface import Bus
from konsai.messaging.store.errors import LostStoreError
from konsai.messaging.store.marks import Standing
from konsai.messaging.store.repository import Store
from konsai_services.recovery.copying import copy_store
from konsai_services.recovery.kafka_log import KafkaLog, open_log
from konsai_services.recovery.topic_copy import CopyPlace, holds_data, read_copy, still_stands
from konsai_services.recovery.wording import CUT_SHORT, RESTORE_LOCK
from konsai_services.runtime.kafka_wiring import kafka_access
from konsai_services.runtime.settings import Settings

logger = logging.getLogger(__name__)


async def adopt_store(store: Store, bus: Bus, settings: Settings) -> None:
    """Copies Redis to topics that lack some of it. Raises LostStoreError if it lacks theirs."""
    async with open_log(kafka_access(settings)) as log:
        if await _is_copied(log, await store.marks.read()):
            return
        async with store.lock(RESTORE_LOCK):
            standing = await store.marks.read()
            if await _is_copied(log, standing):
                return
            if standing.being_restored:
                raise LostStoreError(CUT_SHORT)
            if not (standing.whole or standing.being_copied) and await holds_data(log):
                raise LostStoreError
            kept = (await read_copy(log, values=False)).state
            for area in [] if standing.being_copied else kept.defined_areas():
                if kept.revision(area) > await store.revision(area):
                    why = f"Kafka has newer data than Redis for {area!r}: run `konsai restore`"
                    raise LostStoreError(why)
            logger.info("copying the store to the compacted topics")
            await copy_store(store, bus, log, kept)


async def _is_copied(log: KafkaLog, standing: Standing) -> bool:
    if not (standing.whole and standing.copy):
        return False
    return await still_stands(log, CopyPlace.model_validate_json(standing.copy))
