"""A scenario as a JSON file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from konsai.formats.json_text import decode_json, place_in_json
from konsai.formats.tables.text_file import MIB, read_text
from konsai.model.errors import InputError
from konsai.study.scenario import PAPER, Scenario

_MAX_BYTES = MIB


@contextmanager
def opened_scenario(path: str | Path) -> Iterator[Scenario]:
    """The file's scenario. A fault found in reading or in studying it gets its file and line."""
    text = read_text(path, _MAX_BYTES)
    try:
        yield Scenario.parse(decode_json(text))
    except InputError as error:
        raise place_in_json(error, text, str(path)) from None


def load_scenario(path: str | Path = PAPER) -> Scenario:
    with opened_scenario(path) as scenario:
        return scenario
