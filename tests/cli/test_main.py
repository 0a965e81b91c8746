import json
import os
import subprocess
import sys
from importlib.metadata import version

import pytest

from tests.formats.samples import write

COMMAND = [sys.executable, "-m", "konsai_services"]


def test_the_version_is_the_installed_one(konsai):
    assert konsai("--version")[:2] == (0, f"konsai {version('konsai')}\n")


def test_without_a_command_the_commands_are_listed(konsai):
    run = konsai()
    assert (run.status, "simulate" in run.err, "import" in run.err) == (2, True, True)


@pytest.mark.parametrize(
    ("raised", "status", "message"),
    [
        (KeyboardInterrupt(), 130, ""),
        (OSError(28, "No space left", "out/area.json"), 2, "error: out/area.json: No space left\n"),
    ],
)
def test_an_interruption_or_a_full_disk_ends_without_a_traceback(
    konsai, monkeypatch, raised, status, message
):
    def fail(*_):
        raise raised

    monkeypatch.setattr("konsai_services.cli.simulate.write_file", fail)
    assert konsai("example", "--out", "out") == (status, "", message)


@pytest.mark.parametrize(
    "arguments", [["example", "--out", "."], ["simulate", "--example", "--no-fares"]]
)
def test_a_closed_pipe_ends_quietly(tmp_path, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run(COMMAND + arguments, stdout=writer, stderr=subprocess.PIPE, cwd=tmp_path)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_a_terminal_without_japanese_still_gets_its_output(tmp_path):
    write(tmp_path / "stops.csv", "name,lat,lon\n駅,36,138")
    run = subprocess.run(
        [*COMMAND, "import", "csv", "stops.csv", "--out", "."],
        capture_output=True,
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (run.returncode, b"based at ?" in run.stdout) == (0, True)


def test_an_error_obeys_no_escape_code_in_the_input(konsai, tmp_path):
    write(tmp_path / "area.json", '{"\\u001b[2J": 1}')
    run = konsai("simulate", "area.json", "requests.jsonl")
    assert run.err.startswith("error: area.json: line 1: \\x1b[2J: unknown field")


def test_progress_goes_to_a_terminal_and_stays_out_of_the_json(konsai, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    run = konsai("simulate", "--example", "--json", "--no-fares", "--effort", "0")
    assert ("Matching" in run.err, json.loads(run.out)["summary"]["requests"]) == (True, 27)
