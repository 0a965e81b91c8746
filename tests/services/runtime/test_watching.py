import json
import logging
import re

import pytest
from prometheus_client.parser import text_string_to_metric_families

from konsai.model.errors import InputError
from konsai_services.runtime.logs import JsonLines
from konsai_services.runtime.recently_used import RecentlyUsed
from konsai_services.runtime.settings import load_settings
from tests.services.hamlet import ride
from tests.services.live import OPERATOR_KEY


async def sample(live, name, **labels):
    text = (await live.call("GET", "/metrics", expect=200)).text
    samples = [s for family in text_string_to_metric_families(text) for s in family.samples]
    return sum(s.value for s in samples if s.name == name and labels.items() <= s.labels.items())


async def test_health_and_readiness_need_no_key_and_follow_the_bus(live, monkeypatch):
    anyone = live.with_key(None)
    await anyone.get("/readyz")

    async def down():
        return False

    monkeypatch.setattr(live.context.bus, "ready", down)
    assert (await anyone.call("GET", "/readyz", expect=503)).json()["detail"] == "not ready: bus"
    await anyone.get("/healthz")


async def test_metrics_count_decisions_and_answers_by_route(live):
    counters = [
        ("konsai_decisions_total", {"status": "accepted"}),
        ("konsai_http_requests_total", {"route": "/v1/areas/{area}/requests", "status": "201"}),
    ]
    before = [await sample(live, name, **labels) for name, labels in counters]
    await live.book(ride("p1"))
    assert [await sample(live, name, **labels) - 1 for name, labels in counters] == before


async def test_a_call_is_logged_as_one_json_line_without_its_secret(live, caplog):
    caplog.set_level(logging.INFO, "konsai_services")
    key_id = (await live.get("/v1/me"))["id"]
    await live.call("GET", "/v1/areas/two%0Alines", expect=404)
    await live.get("/healthz")
    line = JsonLines().format(caplog.records[-1])
    assert "\n" not in line
    assert OPERATOR_KEY not in line
    assert {"status": 404, "key": key_id, "area": "two\nlines"}.items() <= json.loads(line).items()


async def test_the_api_docs_load_nothing_from_elsewhere(live):
    page = (await live.call("GET", "/docs", expect=200)).text
    files = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(files) >= 2
    for file in files:
        assert file.startswith("/")
        await live.call("GET", file, expect=200)


async def test_every_schema_that_openapi_names_is_in_it(live):
    document = await live.get("/openapi.json")
    named = set(re.findall(r"#/components/schemas/([\w-]+)", json.dumps(document)))
    assert {"Area", "Request", "Report", "ProblemDetails"} <= named
    assert named <= set(document["components"]["schemas"])


async def test_the_examples_in_the_api_docs_work(live):
    paths = (await live.get("/openapi.json"))["paths"]
    area = "/v1/areas/{area}"
    for method, path, status in [
        ("put", area, 200),
        ("patch", area, 200),
        ("put", f"{area}/clock", 200),
        ("post", f"{area}/requests", 201),
        ("post", f"{area}/vehicles/{{vehicle}}/reports", 202),
        ("post", "/v1/keys", 201),
    ]:
        example = paths[path][method]["requestBody"]["content"]["application/json"]["example"]
        await live.call(method, path.format(area="valley", vehicle="van-1"), example, expect=status)


async def test_an_unknown_route_or_date_is_a_problem_too(live):
    for path, status in (("/v1/nothing", 404), ("days/tomorrow", 422)):
        response = await live.call("GET", path, expect=status)
        assert response.headers["content-type"] == "application/problem+json"
        assert response.json()["status"] == status


def test_a_bad_setting_names_its_variable(monkeypatch):
    monkeypatch.setenv("KONSAI_CLOCK", "sundial")
    with pytest.raises(InputError, match=r"KONSAI_CLOCK.*'wall' or 'manual'"):
        load_settings()


def test_a_cache_drops_what_was_used_longest_ago():
    cache = RecentlyUsed(capacity=3)
    for key in "abc":
        cache.put(key, key)
    cache.get("a")
    cache.put("d", "d", weight=2)
    assert [cache.get(key) for key in "abcd"] == ["a", None, None, "d"]
