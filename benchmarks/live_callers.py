"""HTTP calls that cost the caller next to nothing, since it shares the cores with the services."""

import asyncio
from collections.abc import Callable
from functools import partial
from urllib.parse import urlsplit

import httptools

# Told the status and the body; the status is 0 if the connection was lost.
OnAnswer = Callable[[int, bytes], None]


class Callers:
    """A call never waits for another: with no connection free, it opens one."""

    def __init__(self, url: str, key: str) -> None:
        address = urlsplit(url)
        self._host, self._port = address.hostname, address.port
        self._headers = f"Host: {address.netloc}\r\nAuthorization: Bearer {key}\r\n"
        self._all: set[_Connection] = set()
        self._free: list[_Connection] = []
        self._connecting: set[asyncio.Task[None]] = set()

    def encode_post(self, path: str, body: bytes) -> bytes:
        head = f"POST {path} HTTP/1.1\r\n{self._headers}Content-Length: {len(body)}\r\n\r\n"
        return head.encode() + body

    def send(self, call: bytes, on_answer: OnAnswer) -> None:
        while self._free:
            connection = self._free.pop()
            if not connection.transport.is_closing():
                return connection.send(call, on_answer)
        task = asyncio.create_task(self._connect_and_send(call, on_answer))
        self._connecting.add(task)
        task.add_done_callback(self._connecting.discard)
        return None

    def close(self) -> None:
        for task in self._connecting:
            task.cancel()
        for connection in self._all:
            connection.transport.close()

    async def _connect_and_send(self, call: bytes, on_answer: OnAnswer) -> None:
        connect = asyncio.get_running_loop().create_connection
        try:
            _, connection = await connect(partial(_Connection, self._free), self._host, self._port)
        except OSError:
            on_answer(0, b"")
        else:
            self._all.add(connection)
            connection.send(call, on_answer)


class _Connection(asyncio.Protocol):
    def __init__(self, free: list["_Connection"]) -> None:
        self._free = free
        self._parser = httptools.HttpResponseParser(self)
        self._on_answer: OnAnswer | None = None
        self._body = b""

    def send(self, call: bytes, on_answer: OnAnswer) -> None:
        self._on_answer, self._body = on_answer, b""
        self.transport.write(call)

    def connection_made(self, transport: asyncio.Transport) -> None:
        self.transport = transport

    def data_received(self, data: bytes) -> None:
        self._parser.feed_data(data)

    def on_body(self, part: bytes) -> None:
        self._body += part

    def on_message_complete(self) -> None:
        self._answer(self._parser.get_status_code())
        self._free.append(self)

    def connection_lost(self, _: Exception | None) -> None:
        self._answer(0)

    def _answer(self, status: int) -> None:
        on_answer, self._on_answer = self._on_answer, None
        if on_answer:
            on_answer(status, self._body)
