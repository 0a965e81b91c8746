"""Sample riders, and requests for them. No number here can be dialled."""

from tests.services.hamlet import EVE, ride

HANAKO = {
    "id": "hanako",
    "name": "見本 花子",
    "kana": "ミホン ハナコ",
    "phone": "000-87-1234",
    "home": "farm",
    "note": "Hard of hearing",
}
ICHIRO = {"id": "ichiro", "name": "Sample Ichirō", "phone": "(000) 555 0199"}
SECRETS = ("見本", "花子", "ハナコ", "000-87-1234", "Hard of hearing")


async def register(live, *riders):
    for rider in riders:
        await live.call("POST", "riders", rider, expect=201)


def weekly(name="dialysis", request=None, **changes):
    """Monday, Wednesday and Friday at ten from 1 April 2030, a Monday, asked for the day before."""
    request = request or ride(name, placed_at=EVE)
    return {"id": name, "request": request, "days": ["mon", "wed", "fri"]} | changes


async def ids_found(caller, **query):
    answer = await caller.call("GET", "requests", params=query, expect=200)
    return [found["id"] for found in answer.json()["requests"]]


def named_in(text):
    escaped = {secret.encode("unicode_escape").decode(): secret for secret in SECRETS}
    return [secret for form, secret in escaped.items() if form in text or secret in text]
