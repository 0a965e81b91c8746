"""Logs as one JSON object a line, on standard error."""

import datetime as dt
import json
import logging

from konsai.messaging.bus.troubles import describe

_BUILT_IN = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}
_TALKATIVE = ("aiokafka", "faust", "mode", "uvicorn", "httpx")


class JsonLines(logging.Formatter):
    """Log an error as itself, as in `extra={"error": error}`: this writes its text and causes."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": dt.datetime.fromtimestamp(record.created, dt.UTC).isoformat(
                "T", "milliseconds"
            ),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _message(record),
        }
        line |= {name: value for name, value in vars(record).items() if name not in _BUILT_IN}
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=_in_words)


class NowAndThen(logging.Filter):
    """Lets each kind of line through once in ten seconds, for a library that retries quickly."""

    def __init__(self) -> None:
        super().__init__()
        self._quiet_until: dict[tuple[str, int], float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        source = (record.pathname, record.lineno)
        if record.created < self._quiet_until.get(source, 0):
            return False
        self._quiet_until[source] = record.created + 10
        return True


def _message(record: logging.LogRecord) -> str:
    """A library that formats an error with %r would otherwise lose its text."""
    if not (record.args and isinstance(record.args, tuple)):
        return record.getMessage()
    return str(record.msg) % tuple(
        describe(each) if isinstance(each, BaseException) else each for each in record.args
    )


def _in_words(value: object) -> str:
    return describe(value) if isinstance(value, BaseException) else str(value)


def log_as_json(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    # At debug level these would also print messages, and with them contacts.
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))
