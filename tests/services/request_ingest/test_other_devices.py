"""Pages of other origins, and the address that a phone is given."""

import socket
from types import SimpleNamespace

import psutil
import pytest

from konsai.model.errors import InputError
from konsai_services.request_ingest.public_address import public_address
from konsai_services.request_ingest.routes import bookings
from konsai_services.runtime.settings import SERVICES, Settings, load_settings
from tests.services.hamlet import ride
from tests.services.live import AREA, client_for

APP = "https://app.example.org"
ALLOWED = "access-control-allow-origin"


def preflight(live, origin, method="POST"):
    asked = {"Origin": origin, "Access-Control-Request-Method": method}
    asked["Access-Control-Request-Headers"] = "authorization,content-type,last-event-id"
    return live.with_key(None).call("OPTIONS", "requests", headers=asked)


async def test_by_default_no_other_origin_is_let_in_and_no_link_names_this_machine(live):
    assert ALLOWED not in (await preflight(live, APP)).headers
    assert ALLOWED not in (await live.call("GET", "", headers={"Origin": APP})).headers
    wanted = {"key": "k", "page": str(live.url)}
    refusal = await live.call("POST", "/v1/sign-in-links", wanted, expect=409)
    assert "KONSAI_PUBLIC_URL" in refusal.text


async def test_a_listed_origin_can_read_every_answer_and_no_other_can(start, monkeypatch):
    async with start(SERVICES[:3], cors_origins=f"http://localhost:5173, {APP}") as live:
        await live.put_area()
        origin = {"Origin": APP}
        asked = await preflight(live, APP, "PUT")
        assert "authorization" in asked.headers["access-control-allow-headers"]
        answers = [
            asked,
            await live.call("POST", "requests", ride("p1"), headers=origin),
            await live.with_key("wrong").call("POST", "requests", ride("p2"), headers=origin),
            await live.call("POST", "requests", {"kind": "cow"}, headers=origin),
            await live.call("GET", "requests/none", headers=origin),
        ]
        key = {"Authorization": f"Bearer {live.key}"}
        async with client_for(live.url) as client:
            async with client.stream("GET", f"{AREA}/feed", headers=origin | key) as feed:
                answers.append(feed)
            stranger = await client.get(AREA, headers=key | {"Origin": f"{APP}.example.net"})
        assert ALLOWED not in stranger.headers
        assert ALLOWED not in (await preflight(live, "http://localhost:5174")).headers
        monkeypatch.setattr(bookings, "book", lambda request: 1 / 0)
        answers.append(await live.call("POST", "requests", ride("p3"), headers=origin))
    assert [answer.status_code for answer in answers] == [200, 201, 401, 422, 404, 200, 500]
    assert {answer.headers.get(ALLOWED) for answer in answers} == {APP}
    assert "Retry-After" in answers[1].headers["access-control-expose-headers"]


@pytest.mark.parametrize(
    "text",
    [
        "https://app.example.org,capacitor://localhost",
        " HTTPS://App.Example.org:443/  capacitor://localhost, ",
        '["https://app.example.org", "capacitor://localhost"]',
    ],
)
def test_origins_are_read_as_a_browser_spells_them(monkeypatch, text):
    monkeypatch.setenv("KONSAI_CORS_ORIGINS", text)
    assert load_settings().cors_origins == (APP, "capacitor://localhost")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("KONSAI_CORS_ORIGINS", "app.example.org"),
        ("KONSAI_CORS_ORIGINS", "localhost:5173"),
        ("KONSAI_CORS_ORIGINS", f"{APP}/book"),
        ("KONSAI_CORS_ORIGINS", "https://*.example.org"),
        ("KONSAI_PUBLIC_URL", "vans.example.org"),
    ],
)
def test_an_address_that_could_never_work_is_refused_at_the_start(monkeypatch, name, text):
    monkeypatch.setenv(name, text)
    with pytest.raises(InputError, match=rf"{name}: .* such as https://"):
        load_settings()


@pytest.mark.parametrize(
    ("settings", "page", "url"),
    [
        ({"public_url": f"{APP}/vans"}, "http://office.example/", f"{APP}/vans/"),
        ({}, "https://office.example/konsai/#view=keys", "https://office.example/konsai/"),
        ({"host": "0.0.0.0"}, "http://localhost:8000/", "http://192.0.2.7:8000/"),
        ({"host": "0.0.0.0"}, "http://0.0.0.0:8000/", "http://192.0.2.7:8000/"),
        ({"host": "::"}, "http://[::1]:8000/", "http://[2001:db8::7]:8000/"),
        ({"host": "198.51.100.3"}, None, "http://198.51.100.3:8000/"),
        ({}, "http://127.0.0.1:8000/", None),
        ({"host": "localhost"}, "http://konsai.localhost/", None),
    ],
)
def test_a_phone_is_given_an_address_that_leads_off_this_machine(monkeypatch, settings, page, url):
    interfaces = {
        "lo": ["127.0.0.1", "::1"],
        "docker0": ["203.0.113.1"],
        "unplugged": ["203.0.113.2"],
        "wlan0": ["fe80::7%wlan0", "2001:db8::7", "192.0.2.7"],
    }
    family = {True: socket.AF_INET6, False: socket.AF_INET}
    addresses = {
        name: [SimpleNamespace(address=one, family=family[":" in one]) for one in own]
        for name, own in interfaces.items()
    }
    states = {name: SimpleNamespace(isup=name != "unplugged") for name in interfaces}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    address = public_address(Settings(**settings), 8000, page)
    assert (address and address.url) == url
