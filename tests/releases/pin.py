"""Pins a release: runs it, and keeps what it stored and answered in a folder beside this file.

    python -m tests.releases.pin COMMIT CHECKOUT/.venv/bin/konsai

CHECKOUT is that commit after `make install`. Never pin a release again: its files are the proof.
"""

import argparse
import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import httpx
import redis

from tests.integration.brokers import running_brokers
from tests.integration.waiting import until
from tests.releases import crash, pinned, surface, topic_dump
from tests.releases.command import Konsai
from tests.releases.half_run_day import Morning, answers

_OPERATOR_KEY = "the-first-operator-key-of-the-pinned-release"


def pin_embedded(release, command, scratch):
    """The data folder and the backup, of one morning. Returns the HTTP routes."""
    data = scratch / "data"
    konsai = Konsai([command], KONSAI_DATA=data, KONSAI_OPERATOR_KEY=_OPERATOR_KEY)

    def to_intake(area, message):
        with redis.Redis.from_url((data / "valkey.url").read_text()) as valkey:
            valkey.xadd("konsai:1:topic:konsai.intake", {"key": area, "value": message})

    with konsai.up() as url:
        pinned.write(release, "embedded-answers.json.gz", _run_morning(url, to_intake))
        konsai.run("backup", scratch / "backup")
        openapi = httpx.get(f"{url}/openapi.json", trust_env=False).json()
    shutil.copyfile(scratch / "backup", pinned.FOLDER / release / "konsai.backup")
    pinned.pack(release, "data-folder.tar.xz", data)
    return sorted(surface.routes(openapi))


def pin_topics(release, command, scratch):
    """The compacted topics, of the same morning run again. Returns the names used on Kafka."""
    with running_brokers(scratch) as brokers:
        address = brokers.kafka.address

        def to_intake(area, message):
            topic_dump.send(address, "konsai.intake", [(area, message, None)])

        def settled_dump():
            first = topic_dump.dump(address)
            return first == topic_dump.dump(address) and first

        with Konsai([command], **brokers.variables, KONSAI_OPERATOR_KEY=_OPERATOR_KEY).up() as url:
            pinned.write(release, "kafka-answers.json.gz", _run_morning(url, to_intake))
            pinned.write(release, "topics.json.gz", until(settled_dump, "the topics to rest"))
            return topic_dump.names_in_use(address)


def pin_crash(release, command, scratch):
    crash.leave_work_undone(command, scratch)
    pinned.pack(release, "crashed-folder.tar.xz", scratch / "crashed")


def _run_morning(url, to_intake):
    sent = Morning(url, _OPERATOR_KEY, to_intake).run()
    return {"sent": sent, "answers": answers(url, sent)}


def _printed_by(command, script):
    """The JSON that a script prints when the release's Python runs it in the release's checkout."""
    source = (pinned.FOLDER / script).read_text()
    line = [command.with_name("python"), "-c", source]
    return json.loads(subprocess.check_output(line, cwd=command.parents[2]))


def main():
    parser = argparse.ArgumentParser(description="Pin a release for the tests.")
    parser.add_argument("release", help="the release's commit")
    parser.add_argument("command", type=Path, help="its konsai, as in CHECKOUT/.venv/bin/konsai")
    args = parser.parse_args()
    release, command = args.release, args.command.absolute()
    (pinned.FOLDER / release).mkdir()
    with tempfile.TemporaryDirectory(prefix="konsai-") as scratch:
        routes = pin_embedded(release, command, Path(scratch))
        pin_crash(release, command, Path(scratch))
        on_kafka = pin_topics(release, command, Path(scratch))
    pinned.write(release, "planner-days.json.gz", _printed_by(command, "random_days.py"))
    names = _printed_by(command, "surface.py") | {"routes": routes, "kafka": on_kafka}
    pinned.write(release, "surface.json", names)


if __name__ == "__main__":
    main()
