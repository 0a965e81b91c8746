"""A Faust agent, for a topic whose reader can make up for a skipped message.

The agent gathers messages into windows and runs the handler on each, and Faust commits them. Faust
drops what it holds during a rebalance and may stop without a word, so the agent is watched from
outside, and replaced.
"""

import asyncio
import contextlib
import time
from collections.abc import Awaitable, Callable, Collection
from functools import partial
from typing import Any

import faust
from faust.app import BootStrategy
from faust.auth import SASLCredentials, SSLCredentials
from faust.types import TP

from konsai.messaging.bus.interface import (
    BusUnavailableError,
    Lag,
    Message,
    OnAssigned,
    SkippingHandler,
    until_done,
)
from konsai.messaging.bus.kafka.access import BROKER_FAULTS, GroupTiming, KafkaAccess
from konsai.messaging.bus.kafka.closing import close
from konsai.messaging.bus.kafka.member import group_consumer
from konsai.messaging.bus.kafka.topic_setup import Topic, owning
from konsai.messaging.bus.troubles import Trouble

_WINDOW = 256
_WINDOW_S = 0.2
_COMMIT_EVERY_S = 0.5
_WATCH_EVERY_S = 0.25
_REJOIN_AFTER_S = 0.5
_STOP_PATIENCE_S = 3.0
_SAME_TIME_S = 0.01
# Faust does not poll while it has no partitions, and cannot rejoin once this has run out.
_NEVER_S = 10 * 365 * 86_400


class FaustAgent:
    def __init__(
        self,
        access: KafkaAccess,
        timing: GroupTiming,
        topic: Topic,
        group: str,
        lag: Callable[[], Awaitable[dict[int, Lag]]],
    ) -> None:
        self.topic = topic.name
        # Whether the handler has been told of its areas, and they still stand.
        self.serving = False
        self._access, self._timing, self._group, self._lag = access, timing, group, lag
        self._partition_count = topic.partitions
        self._trouble = Trouble(f"reading {topic.name} as {group}")
        self._partitions: frozenset[int] | None = None
        self._reassigned = asyncio.Event()
        self._turn = asyncio.Lock()
        self._reassigned_at = self._began_at = time.monotonic()
        # By partition, when the oldest message was written that has waited for too long.
        self._overdue: dict[int, float] = {}

    async def run(self, handler: SkippingHandler, on_assigned: OnAssigned) -> None:
        """Stay in the group until cancelled."""
        with self._trouble:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._keep_announcing(on_assigned))
                while True:
                    # Without a broker, Faust would start only to print a traceback.
                    await until_done(self._lag, f"reading {self.topic} as {self._group}")
                    self._trouble.failed(await self._run_once(self._app(handler)))
                    await asyncio.sleep(_REJOIN_AFTER_S)

    async def _run_once(self, app: faust.App) -> BusUnavailableError:
        """Why the app had to be stopped."""
        self._set_partitions(None)
        starting = asyncio.create_task(app.start())
        try:
            fault = await self._watch(app, starting)
            joined = self._partitions is not None
        finally:
            starting.cancel()
            await close(app.stop(), _STOP_PATIENCE_S)
            self._set_partitions(None)
        return await self._access.explain(fault if joined else await self._refusal() or fault)

    async def _watch(self, app: faust.App, starting: asyncio.Task[None]) -> BaseException:
        patience_s, checked_at = self._timing.request_s, time.monotonic()
        while True:
            await asyncio.sleep(_WATCH_EVERY_S)
            if starting.done() and not starting.cancelled() and (error := starting.exception()):
                return error
            if app.crashed or app.should_stop:
                return app.crash_reason or RuntimeError("Faust has stopped")
            if self._partitions is None:
                if time.monotonic() - self._reassigned_at > patience_s:
                    return TimeoutError(f"the group was not joined in {patience_s:g} s")
            elif self._turn.locked() and time.monotonic() - self._began_at > _COMMIT_EVERY_S:
                self._overdue, checked_at = {}, time.monotonic()
            elif time.monotonic() - checked_at > patience_s / 2:
                checked_at = time.monotonic()
                if await self._is_passing_over(patience_s):
                    return TimeoutError(f"Faust left messages waiting for {patience_s:g} s")

    async def _is_passing_over(self, patience_s: float) -> bool:
        """Whether an old message waits as it did at the last look, though the agent keeps up."""
        try:
            lags = await self._lag() if self._partitions else {}
        except BusUnavailableError:
            lags = {}
        now, before = time.time(), self._overdue
        self._overdue = {
            number: now - lag.oldest_s
            for number, lag in lags.items()
            if number in (self._partitions or ()) and lag.oldest_s > patience_s
        }
        return any(abs(at - before.get(n, 0)) < _SAME_TIME_S for n, at in self._overdue.items())

    async def _refusal(self) -> Exception | None:
        """Faust never hears that it was refused a place in the group, so ask once without it."""
        try:
            async with group_consumer(self._access, self._timing, self._group) as consumer:
                consumer.subscribe([self.topic])
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(consumer.getmany(), _STOP_PATIENCE_S)
        except BROKER_FAULTS as error:
            return error
        return None

    def _set_partitions(self, partitions: frozenset[int] | None) -> None:
        self.serving, self._partitions, self._reassigned_at = False, partitions, time.monotonic()
        self._overdue = {}
        self._reassigned.set()

    async def _keep_announcing(self, on_assigned: OnAssigned) -> None:
        while await self._reassigned.wait():
            self._reassigned.clear()
            if self._partitions is not None:
                self._trouble.over()
                owns = owning(self._partitions, self._partition_count)
                await self._in_turn(partial(on_assigned, owns), f"taking over {self.topic}")
                self.serving = not self._reassigned.is_set()

    async def _in_turn(self, work: Callable[[], Awaitable[None]], what: str) -> None:
        async with self._turn:
            self._began_at = time.monotonic()
            await until_done(work, what)

    def _app(self, handler: SkippingHandler) -> faust.App:
        app = faust.App(
            self._group,
            loop=asyncio.get_running_loop(),
            # Otherwise variables such as BROKER_URL override these arguments.
            env={},
            broker=[f"kafka://{server}" for server in self._access.servers],
            broker_credentials=_credentials(self._access),
            broker_client_id="konsai",
            broker_commit_interval=_COMMIT_EVERY_S,
            broker_session_timeout=self._timing.session_s,
            broker_heartbeat_interval=self._timing.heartbeat_s,
            broker_rebalance_timeout=self._timing.rebalance_s,
            broker_request_timeout=self._timing.request_s,
            broker_max_poll_interval=_NEVER_S,
            consumer_auto_offset_reset="earliest",
            stream_buffer_maxsize=_WINDOW,
            stream_wait_empty=False,
            table_standby_replicas=0,
            topic_allow_declare=False,
            topic_disable_leader=True,
            web_enabled=False,
        )
        app.boot_strategy = BootStrategy(app, enable_kafka_producer=False)
        # All that this hook does is make folders for tables, and the disk may be read-only.
        app.on_first_start = partial(asyncio.sleep, 0)  # type: ignore[method-assign]
        source = app.topic(
            self.topic, key_serializer="raw", value_serializer="raw", allow_empty=True
        )

        @app.agent(source, name=self._group)
        async def handle_windows(stream: Any) -> None:
            async for events in stream.take_events(_WINDOW, within=_WINDOW_S):
                batch = [Message(self.topic, e.message.key or b"", e.message.value) for e in events]
                if len(batch) >= _WINDOW:
                    self._overdue = {}
                await self._in_turn(partial(handler, batch), f"handling {self.topic}")

        @app.on_partitions_revoked.connect
        async def revoked(*_: object, **__: object) -> None:
            if not app.should_stop:
                self._set_partitions(None)

        @app.on_partitions_assigned.connect
        async def assigned(_: faust.App, /, *given: Collection[TP], **__: object) -> None:
            if not app.should_stop:
                self._set_partitions(frozenset(each.partition for each in given[0]))

        return app


def _credentials(access: KafkaAccess) -> SASLCredentials | SSLCredentials | None:
    if login := access.login:
        return SASLCredentials(
            username=login.username,
            password=login.password,
            mechanism=login.mechanism,
            ssl_context=access.tls,
        )
    return SSLCredentials(access.tls) if access.tls else None
