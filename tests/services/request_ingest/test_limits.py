import asyncio

import pytest

from konsai.model.limits import MAX_AREA_BYTES, MAX_REQUEST_BYTES
from konsai_services.request_ingest.rate_limit import RateLimit
from konsai_services.runtime.settings import SERVICES
from tests.services.live import AREA, OPERATOR_KEY


async def status_of_unfinished_call(live, line, framing, sent=b""):
    url = live.url
    reader, writer = await asyncio.open_connection(url.host, url.port)
    head = f"{line} HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer {OPERATOR_KEY}\r\n{framing}"
    writer.write(f"{head}\r\n\r\n".encode() + sent)
    status = await asyncio.wait_for(reader.readline(), 10)
    writer.close()
    return int(status.split()[1])


@pytest.mark.parametrize(
    ("line", "limit"),
    [(f"POST {AREA}/requests", MAX_REQUEST_BYTES), (f"PUT {AREA}", MAX_AREA_BYTES)],
)
async def test_a_declared_size_past_the_limit_is_refused_unread(live, line, limit):
    assert await status_of_unfinished_call(live, line, f"Content-Length: {limit + 1}") == 413


async def test_a_body_without_a_size_is_refused_as_it_passes_the_limit(live):
    chunk = b"%x\r\n%b\r\n" % (MAX_REQUEST_BYTES + 1, b" " * (MAX_REQUEST_BYTES + 1))
    line = f"POST {AREA}/requests"
    assert await status_of_unfinished_call(live, line, "Transfer-Encoding: chunked", chunk) == 413


async def test_a_key_past_its_rate_is_refused_while_others_go_on(start):
    async with start(SERVICES[:1], rate_limit=0.01) as live:
        app = await live.issue("app")
        refused = await live.call("GET", "/v1/me", expect=429)
        assert 90 <= int(refused.headers["retry-after"]) <= 100
        await app.call("GET", "/v1/me", expect=200)


def test_a_key_gets_one_seconds_calls_at_once_and_then_its_rate():
    now = [0.0]
    limit = RateLimit(4, lambda: now[0])
    assert [limit.wait_s("key") for _ in range(5)] == [0, 0, 0, 0, 0.25]
    now[0] = 0.5
    assert [limit.wait_s("key") for _ in range(3)] == [0, 0, 0.25]
    now[0] = 100
    assert [limit.wait_s("key") for _ in range(5)].count(0) == 4
