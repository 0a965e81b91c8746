"""One day booked live, over HTTP and through the intake topic, beside `simulate --effort 0`."""

import json
import subprocess
import sys
from pathlib import Path

from benchmarks.targets import Targets
from tests.integration import replay
from tests.integration.deployments import Deployment


def compare_day(
    deployment: Deployment, bus: str, day: Path, check: Path | None, targets: Targets
) -> None:
    files = [day / "area.json", day / "requests.jsonl"]
    expected = replay.comparable(replay.simulated(*files))
    for play in (replay.over_http, replay.through_intake):
        definition = json.loads(files[0].read_bytes()) | {"id": play.__name__}
        area = deployment.operator.open_area(definition)
        play(deployment, area, replay.lines_of(files[1]))
        result = replay.played_out(deployment, area)
        label = f"{bus}, {play.__name__.replace('_', ' ')}"
        figure = f"{result['summary']['accepted']} of {result['summary']['requests']} accepted"
        same = replay.comparable(result) == expected
        targets.hold(label, figure, "decisions, routes and fares as simulated", same)
        if check:
            result_file = deployment.folder / "result.json"
            result_file.write_text(json.dumps(result))
            command = [sys.executable, check, *files, result_file]
            done = subprocess.run(command, capture_output=True, text=True, timeout=300)
            said = (done.stdout + done.stderr).strip()
            targets.hold(f"{label}, checked", said, "no fault", done.returncode == 0)
