"""A soak: bursts of faults under traffic, a recovery after each, and an audit at the end."""

import itertools
import time
from collections import Counter
from dataclasses import dataclass, field

from konsai.messaging import topics
from konsai.messaging.bus.kafka.topic_setup import partition_of
from tests.integration.brokers import local_brokers
from tests.integration.caller import village
from tests.integration.deployments import IMPATIENT, REPLAYING, OnKafka, wait_until_ready
from tests.integration.waiting import until
from tests.soak import audit
from tests.soak.faults import Faults
from tests.soak.office import Office

_PARTITIONS = 4
_SETTINGS = {"KONSAI_KAFKA_PARTITIONS": str(_PARTITIONS), "KONSAI_KEEP_DAYS": "36500"}


@dataclass
class Outcome:
    faults: Counter = field(default_factory=Counter)
    recoveries_s: list = field(default_factory=list)
    # What was acknowledged, how many calls had to be repeated, and how many events came twice.
    totals: Counter = field(default_factory=Counter)


def soak(folder, faults, *, areas=8, seed=0, effort=0, say=print):
    """Raises AssertionError. With a fleet search, plans cannot be compared with the simulator's."""
    settings = REPLAYING | IMPATIENT | _SETTINGS | {"KONSAI_EFFORT": str(effort)}
    outcome = Outcome()
    with local_brokers(folder) as brokers, OnKafka(folder, brokers, settings) as deployment:
        second = deployment.process("second-engine", ["serve", "matching-engine"])
        deployment.services["second-engine"] = second
        deployment.up()
        names = _spread_over_the_partitions(areas)
        offices = [
            Office(deployment, deployment.operator.open_area(village(n)), seed) for n in names
        ]
        striker = Faults(
            {"kafka": brokers.kafka, "redis": brokers.redis, **deployment.services}, seed
        )
        try:
            for office in offices:
                office.start()
            _wait_for_recovery(deployment, offices)
            while left := faults - striker.counts.total():
                struck, ended = striker.burst(left), time.monotonic()
                say(f"{striker.counts.total():4} {', '.join(f'{f} {p}' for p, f in struck)}")
                _wait_for_recovery(deployment, offices)
                outcome.recoveries_s.append(time.monotonic() - ended)
            for office in offices:
                office.closing.set()
            _wait_for(offices, lambda office: not office.is_alive())
        finally:
            for office in offices:
                office.abandoned.set()
        outcome.faults = striker.counts
        _audit(deployment, offices, outcome.totals, replay=not effort)
    return outcome


def _spread_over_the_partitions(areas):
    names = (f"village-{n}" for n in itertools.count())
    return [
        next(name for name in names if partition_of(name.encode(), _PARTITIONS) == n % _PARTITIONS)
        for n in range(areas)
    ]


def _wait_for_recovery(deployment, offices):
    """Every service is ready, none having ended by itself, and every area has moved on."""
    steps = {office: office.steps for office in offices}
    for service in deployment.services.values():
        wait_until_ready(service)
    _wait_for(offices, lambda office: office.steps > steps[office])


def _wait_for(offices, has_arrived):
    def arrived(office):
        if office.error:
            raise office.error
        return has_arrived(office)

    for office in offices:
        try:
            until(lambda office=office: arrived(office), office.area)
        except AssertionError as error:
            error.add_note(f"Its last call was {office.waiting_for}")
            raise


def _audit(deployment, offices, totals, *, replay):
    results = {office: audit.finished_days(deployment, office) for office in offices}
    audit.wait_until_nothing_waits(deployment)
    assert all(service.running for service in deployment.services.values())
    deployment.stop()
    events = {}
    for topic in topics.ANNOUNCED:
        events[topic], repeats = audit.events_by_area(deployment, topic)
        totals["repeated events"] += repeats
    for office, result in results.items():
        decisions = events[topics.DECISIONS][office.area]
        audit.check_decisions(office, result, decisions)
        audit.check_dead_letters(events[topics.DEAD_LETTERS].pop(office.area, []))
        audit.check_routes(result, events[topics.PLANS][office.area])
        audit.check_fares(result, events[topics.FARES][office.area])
        if replay:
            audit.check_against_the_simulator(office, result, decisions, deployment.folder)
        later_lines = [line for _, lines in office.days.values() for line in lines]
        totals["bookings"] += len(office.answers)
        totals.update("cancellations" if "cancel" in line else "reports" for line in later_lines)
        totals["repeated calls"] += office.retries
    assert not events[topics.DEAD_LETTERS]
    audit.check_the_copy_on_kafka(deployment)
    audit.check_logs(deployment.folder)
