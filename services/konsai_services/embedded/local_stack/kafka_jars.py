"""Apache Kafka's jars, fetched once with Maven into the user's cache."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from konsai.model.errors import InputError, Problem

_POM = Path(__file__).with_name("pom.xml")
_COPY = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies"


def kafka_jars() -> Path:
    """The folder that holds the broker and everything that it needs."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "konsai"
    jars = cache / f"kafka-{hashlib.sha256(_POM.read_bytes()).hexdigest()[:12]}"
    cache.mkdir(parents=True, exist_ok=True)
    with (cache / "kafka.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not jars.is_dir():
            _fetch(jars)
    return jars


def program(name: str) -> str:
    """The path of `java` or `mvn`."""
    if path := shutil.which(name):
        return path
    advice = "a local Kafka needs Java 17 or later and Maven (Debian: default-jre-headless maven)"
    raise InputError(Problem(f"{name} is not on the PATH; {advice}"))


def _fetch(jars: Path) -> None:
    maven = program("mvn")
    print(f"Fetching Apache Kafka (40 MB) into {jars}", file=sys.stderr)
    # An interrupted download must not pass for a whole one.
    partial = jars.with_suffix(".partial")
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir()
    shutil.copy(_POM, partial)
    command = [maven, "--batch-mode", "--quiet", _COPY, "-DoutputDirectory=."]
    run = subprocess.run(command, cwd=partial, capture_output=True, text=True, check=False)
    if run.returncode:
        raise InputError(Problem(f"Maven could not fetch Kafka:\n{run.stdout}{run.stderr}"))
    partial.rename(jars)
