"""What an importer makes of its source."""

from typing import NamedTuple

from konsai.model.area import Area
from konsai.model.request import Request


class Imported(NamedTuple):
    """`warnings` say what was estimated, assumed or left out."""

    area: Area
    requests: list[Request]
    warnings: list[str]
