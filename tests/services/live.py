"""The services in the test's own event loop, and a client for them."""

import asyncio
import contextlib
import json
from dataclasses import dataclass

import httpx

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.store import keys
from konsai_services.cli.wiring import running
from konsai_services.runtime.settings import SERVICES, Settings
from tests.services.hamlet import DATE, hamlet

OPERATOR_KEY = "the-operator-key-of-the-tests"
AREA = "/v1/areas/hamlet"


async def eventually(probe, patience_s=30):
    """The first truthy answer of an async probe."""
    async with asyncio.timeout(patience_s):
        while not (answer := await probe()):  # noqa: ASYNC110
            await asyncio.sleep(0.02)
    return answer


@dataclass
class Event:
    id: str | None
    kind: str
    data: dict


class Feed:
    def __init__(self, response):
        self._lines = response.aiter_lines()

    async def next(self):
        """None once the feed has ended."""
        fields = {}
        async with asyncio.timeout(30):
            async for line in self._lines:
                if line and not line.startswith(":"):
                    name, _, value = line.partition(": ")
                    fields[name] = value
                elif fields:
                    return Event(fields.get("id"), fields["event"], json.loads(fields["data"]))
        return None

    async def until(self, wanted):
        """Every event up to and including the first that is wanted."""
        events = [await self.next()]
        while not wanted(events[-1]):
            events.append(await self.next())
        return events


class Caller:
    """The HTTP API under one key."""

    def __init__(self, client, key, key_id=None):
        self._client, self.key, self.key_id = client, key, key_id

    def _headers(self, more):
        return ({"Authorization": f"Bearer {self.key}"} if self.key else {}) | (more or {})

    async def call(self, method, path, body=None, *, expect=None, headers=None, **options):
        path = path if path.startswith("/") else f"{AREA}/{path}".rstrip("/")
        response = await self._client.request(
            method, path, json=body, headers=self._headers(headers), **options
        )
        assert expect in (None, response.status_code), response.text
        return response

    async def get(self, path):
        return (await self.call("GET", path, expect=200)).json()

    async def put_area(self, area=None, expect=200, **params):
        area = area or hamlet()
        path = f"/v1/areas/{area['id']}"
        return (await self.call("PUT", path, area, expect=expect, params=params)).json()

    async def book(self, request, expect=201):
        return (await self.call("POST", "requests", request, expect=expect)).json()

    async def cancel(self, request, expect=200):
        return (await self.call("DELETE", f"requests/{request}", expect=expect)).json()

    async def report(self, vehicle, name, kind, time, **more):
        report = {"id": name, "type": kind, "time": time if "T" in time else f"{DATE}T{time}"}
        path = f"vehicles/{vehicle}/reports"
        return (await self.call("POST", path, report | more, expect=202)).json()

    async def set_clock(self, now):
        await self.call("PUT", "clock", {"now": now}, expect=200)

    async def day(self, date=DATE):
        return await self.get(f"days/{date}")

    async def priced_day(self, date=DATE):
        async def priced():
            day = await self.day(date)
            return "fares" in day and day

        return await eventually(priced)

    async def decided(self, request):
        async def record():
            response = await self.call("GET", f"requests/{request}")
            return response.status_code == 200 and response.json()

        return await eventually(record)

    async def issue(self, role, **grant):
        issued = (await self.call("POST", "/v1/keys", {"role": role, **grant}, expect=201)).json()
        return Caller(self._client, issued["key"], issued["id"])

    def with_key(self, key):
        return Caller(self._client, key)

    @contextlib.asynccontextmanager
    async def feed(self, after=None):
        headers = self._headers(after and {"Last-Event-ID": after})
        async with self._client.stream("GET", f"{AREA}/feed", headers=headers) as response:
            assert response.status_code == 200
            assert response.headers["content-type"].startswith("text/event-stream")
            yield Feed(response)


def client_for(url):
    return httpx.AsyncClient(base_url=url, timeout=30, trust_env=False, verify=False)


class Live(Caller):
    """The operator, who here can also see the store and the topics."""

    def __init__(self, client, context, backend):
        super().__init__(client, OPERATOR_KEY)
        self.context, self.redis, self.url = context, context.store.client, client.base_url
        self.store, self.backend = context.store, backend

    async def write(self, message, topic=topics.INTAKE, area="hamlet"):
        value = message if isinstance(message, bytes) else json.dumps(message).encode()
        await self.context.bus.publish([Message(topic, area.encode(), value)])

    async def intake(self, owner="app", area="hamlet", **content):
        await self.write({"version": 1, "area": area, "owner": owner, **content}, area=area)

    async def topic(self, topic):
        entries = await self.redis.xrange(keys.STREAM.of(topic))
        return [json.loads(fields[b"value"]) for _, fields in entries]

    async def settled(self, *consumed):
        """Returns once each topic in turn has nothing unacknowledged."""
        for topic in consumed or (topics.INTAKE, topics.REPORTS, topics.COMMANDS):

            async def empty(topic=topic):
                return await self.redis.xlen(keys.STREAM.of(topic)) == 0

            await eventually(empty)


@contextlib.asynccontextmanager
async def live_services(redis_url, names=SERVICES, *, wall_clock=None, bus=None, **settings):
    defaults = {"clock": "wall" if wall_clock else "manual", "effort": 0, "rate_limit": 10_000}
    chosen = Settings(redis=redis_url, port=0, operator_key=OPERATOR_KEY, **defaults | settings)
    async with running(names, chosen, bus) as services:
        context = services.context
        context.wall_clock = wall_clock or context.wall_clock
        await context.started.wait()
        context.prepared.set()
        async with client_for(services.url or "") as client:
            yield Live(client, context, services.backend)
