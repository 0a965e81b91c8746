"""How busy an engine is. It says so a few times a second, which also shows that it is alive."""

from typing import NamedTuple

from pydantic import BaseModel


class AreaLoad(NamedTuple):
    """`pace_s` is what one command now takes, with its wait for the other areas' turns.

    An area is `saturated` if for most of the last second it has had a command under way.
    """

    waiting: int
    pace_s: float
    saturated: bool


class EngineLoad(BaseModel):
    """Names every area of the engine's: `stuck` are those that an error keeps it from serving."""

    areas: dict[str, AreaLoad]
    stuck: list[str] = []
