"""Decoding JSON strictly, and finding the line that a field is on."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from konsai.model.base import field_path
from konsai.model.errors import InputError, Problem

_GAP = re.compile(r"[\s,:]*")
_DECODER = json.JSONDecoder()
_LONG_TEXT = 1_000_000


class _ObjectWithRepeat(dict[str, Any]):
    """An object that gave the key `repeated` more than once."""

    repeated: str


def decode_json(text: str) -> object:
    """The value. A repeated key is an error, where `json` would drop one of the two."""
    repeats = False

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal repeats
        members = dict(pairs)
        if len(members) < len(pairs):
            repeats, members = True, _ObjectWithRepeat(members)
            members.repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        return members

    parse_int = _int_in_python if len(text) > _LONG_TEXT else int
    try:
        value = json.loads(
            text, object_pairs_hook=to_object, parse_float=_number, parse_int=parse_int
        )
        if repeats:
            raise InputError(Problem("is given twice", field_path(next(_repeats(value, ())))))
    except json.JSONDecodeError as error:
        raise InputError(Problem(_syntax_message(error), line=error.lineno)) from None
    except RecursionError:
        raise InputError(Problem("is nested too deeply")) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(Problem("holds a number with too many digits")) from None
    return value


def _int_in_python(text: str) -> int:
    """Other threads can run during a Python call. Without any, a large area stops them for 1 s."""
    return int(text)


def _number(text: str) -> float:
    """Data frames write 600 as 600.0, which is still whole seconds."""
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _syntax_message(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip()[-1:], error.doc[error.pos : error.pos + 1]
    if not after:
        cause = "it ends too soon" if before else "it is empty"
    elif before == "," and after in "]}":
        cause = f"remove the comma before the {after}"
    elif after in "/#":
        cause = "JSON has no comments"
    else:
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")
    return f"is not valid JSON at column {error.colno}: {cause}"


def _repeats(value: object, at: tuple[str | int, ...]) -> Iterator[tuple[str | int, ...]]:
    if isinstance(value, _ObjectWithRepeat):
        yield (*at, value.repeated)
    if isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(child, dict | list):
                yield from _repeats(child, (*at, key))


def place_in_json(error: InputError, text: str, file: str) -> InputError:
    """The same problems, each on the line of its field, or of the nearest part that is there."""
    lines = _FieldLines(text)
    placed = [replace(p, file=file, line=p.line or lines.line(p.field)) for p in error.problems]
    return InputError(*sorted(placed, key=lambda problem: problem.line or 0))


class _FieldLines:
    """Where the parts of a valid JSON text begin, worked out only for the parts asked about."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._children: dict[int, dict[str, tuple[int, int]]] = {}

    def line(self, field: str | None) -> int:
        start = self._skip_gap(0)
        line = self._text.count("\n", 0, start) + 1
        rest = f".{field}" if field else ""
        while rest:
            children = self._children_at(start, line)
            # A key may itself hold a dot, so every way of cutting the field is tried.
            cuts = [match.start() for match in re.finditer(r"(?<=.)[.\[]|$", rest)]
            step = next((rest[:cut] for cut in cuts[::-1] if rest[:cut] in children), None)
            if step is None:
                break
            (start, line), rest = children[step], rest[len(step) :]
        return line

    def _children_at(self, start: int, line: int) -> dict[str, tuple[int, int]]:
        if start in self._children:
            return self._children[start]
        text, children = self._text, self._children.setdefault(start, {})
        at, counted_to = self._skip_gap(start + 1), start
        while text[start] in "[{" and text[at] not in "]}":
            step = f"[{len(children)}]"
            if text[start] == "{":
                key, end = _DECODER.raw_decode(text, at)
                step, at = f".{key}", self._skip_gap(end)
            line, counted_to = line + text.count("\n", counted_to, at), at
            children[step] = (at, line)
            at = self._skip_gap(_DECODER.raw_decode(text, at)[1])
        return children

    def _skip_gap(self, at: int) -> int:
        gap = _GAP.match(self._text, at)
        return gap.end() if gap else at
