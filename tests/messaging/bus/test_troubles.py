import asyncio
import logging

import pytest
from pydantic import ValidationError
from redis.exceptions import ConnectionError as RedisConnectionError

from konsai.messaging.bus.interface import until_done
from konsai.messaging.bus.troubles import current_troubles, describe
from konsai.model.request import Request
from tests.integration.waiting import eventually


def caused(error, cause):
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "text"),
    [
        (RedisConnectionError("run `konsai restore`"), "ConnectionError: run `konsai restore`"),
        (TimeoutError(), "TimeoutError"),
        (caused(KeyError("a"), OSError("no disk")), "KeyError: 'a' (from OSError: no disk)"),
        (ExceptionGroup("", [OSError("a"), OSError("b")]), "OSError: a; OSError: b"),
    ],
)
def test_an_error_is_described_with_its_text_and_its_causes(error, text):
    assert describe(error) == text


def test_a_description_never_quotes_the_input_that_failed_validation():
    with pytest.raises(ValidationError, match="000-1234") as caught:
        Request.model_validate({"contact": "000-1234"})
    assert "legs: Field required" in describe(caught.value)
    assert "000-1234" not in describe(caught.value)


async def test_an_outage_is_on_record_while_it_lasts_and_is_not_logged_for_every_try(caplog):
    async def attempt():
        tries.append(1)
        if not back.is_set():
            raise OSError("no route")
        return "done"

    tries, back = [], asyncio.Event()
    caplog.set_level(logging.INFO)
    retrying = asyncio.create_task(until_done(attempt, "calling home"))
    await eventually(lambda: len(tries) >= 3, "three tries")
    assert list(map(str, current_troubles())) == ["calling home failed: OSError: no route"]
    back.set()
    assert await retrying == "done"
    assert current_troubles() == []
    assert [record.levelname for record in caplog.records] == ["WARNING", "ERROR", "INFO"]
    assert caplog.messages[1:] == ["calling home failed; retrying", "calling home works again"]


async def test_a_long_call_that_is_working_again_is_no_longer_on_record():
    async def listen():
        tries.append(1)
        if len(tries) <= 2:
            raise OSError("no route")
        await asyncio.Event().wait()

    tries = []
    listening = asyncio.create_task(until_done(listen, "listening"))
    await eventually(current_troubles, "the outage")
    await eventually(lambda: not current_troubles(), "its end")
    assert not listening.done()
    listening.cancel()
