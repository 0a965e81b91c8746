"""docs/command.md says what the command really takes."""

import argparse
import re
import shlex
from pathlib import Path

import pytest

from konsai_services.cli import main

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "command.md").read_text(encoding="utf-8")
INTRODUCTION, *_PARTS = re.split(r"^## (.*)\n", PAGE, flags=re.MULTILINE)
SECTIONS = dict(zip(_PARTS[::2], _PARTS[1::2], strict=True))
PARSER = main.build_parser()
(COMMANDS,) = (a.choices for a in PARSER._actions if isinstance(a, argparse._SubParsersAction))


def flags_of(parser):
    return {flag for action in parser._actions for flag in action.option_strings}


def test_each_command_has_a_section_and_no_other_has():
    assert {title for title in SECTIONS if title.startswith("konsai ")} == {
        f"konsai {name}" for name in COMMANDS
    }


def test_the_flags_that_need_no_command_are_in_the_introduction():
    assert [flag for flag in flags_of(PARSER) if f"{flag}`" not in INTRODUCTION] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_a_commands_table_has_exactly_its_flags(name):
    first_cells = re.findall(r"^\| (`-.*?) \| ", SECTIONS[f"konsai {name}"], re.MULTILINE)
    listed = set(re.findall(r"`(--?[\w-]+)", " ".join(first_cells)))
    assert listed == flags_of(COMMANDS[name]) - {"-h", "--help"}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_commands_section_names_every_choice(name):
    words = set(re.findall(r"[\w-]+", SECTIONS[f"konsai {name}"]))
    assert {c for action in COMMANDS[name]._actions for c in action.choices or ()} <= words


def test_every_example_is_a_line_that_the_command_accepts():
    lines = re.findall(r"^(?:\$ )?konsai (.*)", PAGE, re.MULTILINE)
    assert len(lines) > len(COMMANDS)
    for line in lines:
        assert "run" in PARSER.parse_args(shlex.split(re.sub(r"[\[\]]", "", line), comments=True))


def test_the_first_example_runs(konsai):
    runs = [konsai(*line.split()) for line in re.findall(r"^\$ konsai (.*)", PAGE, re.MULTILINE)]
    assert [run.status for run in runs] == [0, 0]
    assert runs[0].out in INTRODUCTION


def test_every_exit_code_is_listed():
    listed = re.findall(r"^\| (\d+) \|", SECTIONS["Errors and exit codes"], re.MULTILINE)
    assert {0, main.BAD_INPUT, main.INTERRUPTED, main.BROKEN_PIPE} <= set(map(int, listed))


def test_every_link_leads_to_a_page_and_a_heading_that_exist():
    for page, anchor in re.findall(r"\]\(([\w.-]*)#?([\w-]*)\)", PAGE):
        text = (DOCS / (page or "command.md")).read_text(encoding="utf-8")
        headings = re.findall(r"^#+ (.*)", text.lower(), re.MULTILINE)
        anchors = {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}
        assert anchor in {"", *anchors}, f"{page}#{anchor}"
