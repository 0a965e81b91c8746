"""What must hold once the faults are over: over HTTP, on the topics, and after a restore."""

import datetime as dt
import json
from collections import defaultdict

import redis

from konsai.messaging import topics
from konsai.messaging.store import keys
from tests.integration.caller import village
from tests.integration.deployments import run_konsai
from tests.integration.replay import comparable, simulated
from tests.integration.waiting import until

_SETTLED_FOR_GOOD = ("promised", "quote", "reason", "elapsed_ms")
_AMOUNTS = ("share", "alone", "fare", "signal")


def finished_days(deployment, office):
    """The area's results, all dates together, once its vans are home and its fares final."""
    operator = deployment.operator
    operator.move_clock(office.area, f"{max(office.days) + dt.timedelta(days=1)}T03:00:00")
    days = [operator.priced_day(office.area, date) for date in office.days]
    return {
        part: [x for day in days for x in day[part]] for part in ("decisions", "routes", "fares")
    }


def wait_until_nothing_waits(deployment):
    def is_quiet():
        lag = deployment.operator.get(f"{deployment.url}/readyz").json()["lag"]
        return len(lag) == len(topics.CONSUMED) and not any(t["messages"] for t in lag.values())

    def left_in_redis():
        kinds = (keys.OUTBOX, keys.CLAIMS, keys.UNSENT)
        return [key for kind in kinds for key in client.keys(f"{keys.PREFIX}{kind.name}*")]

    with deployment.redis() as client:
        until(lambda: is_quiet() and not left_in_redis(), "empty topics and outboxes")


def events_by_area(deployment, topic):
    """Each event once. A repeat must be the same in every byte."""
    by_id, by_area = {}, defaultdict(list)
    messages = deployment.read(topic)
    for area, value in messages:
        event = json.loads(value)
        if event["event_id"] not in by_id:
            by_area[area.decode()].append(event)
        assert by_id.setdefault(event["event_id"], value) == value, f"{event} changed in a repeat"
    return by_area, len(messages) - len(by_id)


def check_decisions(office, result, events):
    """Each request has one decision, and all that was ever said of it agrees."""
    final = {decision["request"]: decision for decision in result["decisions"]}
    assert len(final) == len(result["decisions"]), "a request has two decisions"
    assert final.keys() == office.answers.keys(), final.keys() ^ office.answers.keys()
    cancelled = {line.get("cancel") for _, lines in office.days.values() for line in lines} - {None}
    assert {r for r, decision in final.items() if decision["status"] == "cancelled"} == cancelled

    announced = _histories(events, lambda event: event["request"])
    assert announced.keys() == final.keys(), announced.keys() ^ final.keys()
    for request, decision in final.items():
        for account in (*office.answers[request], *announced[request]):
            for name in _SETTLED_FOR_GOOD:
                assert account.get(name) == decision.get(name), f"{request}'s {name} changed"
            assert (account["status"] == "rejected") == (decision["status"] == "rejected")
        last = announced[request][-1]
        assert (last["status"], last.get("vehicle")) == (
            decision["status"],
            decision.get("vehicle"),
        )


def check_routes(result, events):
    """Each rider is carried once, and the last plan on the topic is the one that was driven."""
    visits = defaultdict(list)
    for route in result["routes"]:
        for visit in route["visits"]:
            if visit["action"] in ("pickup", "dropoff"):
                visits[visit["request"]].append(visit["action"])
    carried = [d["request"] for d in result["decisions"] if _state(d) == "done"]
    assert visits == {request: ["pickup", "dropoff"] for request in carried}

    plans = _histories(events, lambda event: (event["date"], event["vehicle"]))
    announced = {
        day: history[-1]["visits"] for day, history in plans.items() if history[-1]["visits"]
    }
    assert announced == {
        (r["date"], r["vehicle"]): r["visits"] for r in result["routes"] if r["visits"]
    }


def check_fares(result, events):
    """The last fare on the topic is the one that is charged."""
    announced = _histories(events, lambda event: (event["request"], event["vehicle"]))
    vehicle_of = {decision["request"]: decision.get("vehicle") for decision in result["decisions"]}
    for fare in result["fares"]:
        last = announced[fare["request"], vehicle_of[fare["request"]]][-1]
        assert last["final"], last
        assert [last[name] for name in _AMOUNTS] == [fare[name] for name in _AMOUNTS], last


def check_dead_letters(letters):
    """Nothing is set aside but a cancellation that got 503, was repeated, and arrived twice."""
    assert not [letter for letter in letters if not letter["reason"].endswith(": it is cancelled")]


def check_against_the_simulator(office, result, decisions, folder):
    """One process that never failed, given the same lines in the same order, does the same."""
    decided_at = {
        r: h[0]["revision"] for r, h in _histories(decisions, lambda e: e["request"]).items()
    }
    lines = []
    for requests, later_lines in office.days.values():
        lines += sorted(requests, key=lambda request: decided_at[request["id"]]) + later_lines
    area_file, requests_file = folder / f"{office.area}.json", folder / f"{office.area}.jsonl"
    area_file.write_text(json.dumps(village(office.area)))
    requests_file.write_text("".join(f"{json.dumps(line)}\n" for line in lines))
    expected, live = comparable(simulated(area_file, requests_file)), comparable(result)
    for part, items in expected.items():
        for name in items.keys() | live[part].keys():
            ours, theirs = live[part].get(name), items.get(name)
            assert ours == theirs, f"{office.area} {part} {name}:\n{ours}\n{theirs}"


def check_logs(folder):
    """No service met an error that it did not expect, or asked to be restarted."""
    for log in folder.glob("*.log"):
        for line in log.read_text().splitlines():
            if '"logger": "konsai' in line:
                for sign in ('"exception": ', "restart every service"):
                    assert sign not in line, f"{log}: {line}"


def check_the_copy_on_kafka(deployment):
    """A restore into an empty database gives all that Redis has. Stop the services first."""
    spare = f"{deployment.brokers.redis.url}/7"
    restore = run_konsai("restore", **deployment.variables | {"KONSAI_REDIS": spare})
    assert restore.returncode == 0, restore.stderr
    with deployment.redis() as original, redis.Redis.from_url(spare) as copy:
        names = {
            name.decode() for client in (original, copy) for name in client.scan_iter(count=1000)
        }
        for name in filter(keys.compacted_topic, sorted(names)):
            ours, theirs = original.hgetall(name), copy.hgetall(name)
            assert ours == theirs, f"{name}: {sorted(dict(ours.items() ^ theirs.items()))[:5]}"


def _histories(events, subject_of):
    """The events about each thing, oldest first. Two of one revision would be a step done twice."""
    histories = defaultdict(dict)
    for event in events:
        twin = histories[subject_of(event)].setdefault(event["revision"], event)
        assert twin is event, f"announced twice:\n{twin}\n{event}"
    return {subject: [h[r] for r in sorted(h)] for subject, h in histories.items()}


def _state(decision):
    return decision["legs"][0]["state"] if decision.get("legs") else None
