"""The console's styles and modules, packed so that one page can hold them."""

import re
from base64 import b64encode
from importlib.resources import files
from posixpath import dirname, join, normpath

_PACKAGE = files("konsai_services")
_CONSOLE = "request_ingest/console/static"
_IMPORT = re.compile(r'(?<= from ")\.[^"]+(?=";$)', re.MULTILINE)


def styles() -> str:
    names = ("base", "controls", "day", "timeline", "map")
    shared = [f"{_CONSOLE}/styles/{name}.css" for name in names]
    return "\n".join(map(_read, [*shared, "cli/day_report/report.css"]))


def modules(entry: str) -> dict[str, str]:
    """An import map's entries for a module and all that it imports, each as a data URL.

    A module at a data URL cannot import by a relative path, so each is given a bare name.
    """
    urls: dict[str, str] = {}
    waiting = [entry]
    while waiting:
        name = waiting.pop()
        if name not in urls:
            source, imports = _with_bare_imports(name)
            urls[name] = f"data:text/javascript;base64,{b64encode(source.encode()).decode()}"
            waiting += imports
    return urls


def _with_bare_imports(name: str) -> tuple[str, list[str]]:
    def resolved(relative: str) -> str:
        return normpath(join(dirname(name), relative))

    source = _read(name)
    imports = [resolved(relative) for relative in _IMPORT.findall(source)]
    return _IMPORT.sub(lambda match: resolved(match[0]), source), imports


def _read(name: str) -> str:
    return _PACKAGE.joinpath(name).read_text(encoding="utf-8")
