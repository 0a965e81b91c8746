"""Making sure, at every start, that Redis and Kafka belong together."""

from konsai.messaging.store.repository import Store
from konsai_services.runtime.settings import Settings


async def adopt_store(store: Store, settings: Settings) -> None:
    """Raises LostStoreError for a wiped Redis."""
    if settings.kafka:
        # Kafka's client takes a while to import, and the embedded default does without.
        from konsai_services.recovery.first_copy import ensure_copied

        await ensure_copied(store, settings)
