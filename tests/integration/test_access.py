"""Keys and roles, with the services on Kafka."""

import json

import httpx

from tests.integration.caller import Caller
from tests.integration.traffic import ride
from tests.services.route_roles import OPEN_TO, filled


def routes(stack):
    for path, methods in httpx.get(f"{stack.url}/openapi.json").json()["paths"].items():
        if path.startswith("/v1/"):
            yield from ((method.upper(), path) for method in methods)


def test_a_missing_revoked_or_wrong_role_key_is_refused_on_every_route(stack):
    operator, area = stack.operator, stack.operator.open_area()
    revoked = operator.issue(role="operator")
    operator.delete(f"/keys/{revoked['id']}").raise_for_status()
    app = operator.issue(role="app", owner="shop")
    driver = operator.issue(role="driver", area=area, vehicle="van-1")
    every_route = list(routes(stack))
    assert len(every_route) >= 12

    with httpx.Client(base_url=stack.url) as client:
        for method, path in every_route:
            allowed = OPEN_TO.get((method, path), ())
            refused = [(None, 401), (revoked, 401)]
            refused += [(key, 403) for key in (app, driver) if key["role"] not in allowed]
            for key, status in refused:
                headers = {"Authorization": f"Bearer {key['key']}"} if key else {}
                answer = client.request(method, filled(path, area), headers=headers)
                assert answer.status_code == status, f"{method} {path}"


def test_one_app_neither_sees_nor_cancels_anothers_request(stack):
    area = stack.operator.open_area()
    keys = [stack.operator.issue(role="app", owner=owner)["key"] for owner in ("shop", "clinic")]
    with Caller(stack.url, keys[0]) as shop, Caller(stack.url, keys[1]) as clinic:
        secret = clinic.book(area, ride(0) | {"id": "secret"})
        assert shop.book(area, ride(0) | {"id": "mine"})["vehicle"] == secret["vehicle"]
        stack.operator.priced_day(area, secret["date"])

        for method in ("GET", "DELETE"):
            assert shop.request(method, f"/areas/{area}/requests/secret").status_code == 404
        seen = json.dumps(shop.day(area, secret["date"]))
        with shop.stream("GET", f"/areas/{area}/feed", headers={"Last-Event-ID": "0"}) as feed:
            for line in feed.iter_lines():
                seen += line
                if "event: fare" in seen and not line:
                    break
        assert "event: plan" in seen
        assert "secret" not in seen
        assert clinic.record(area, "secret")["status"] == "accepted"
