"""Writing files into a folder that may hold the user's own edits."""

import shlex
from itertools import count
from pathlib import Path

from konsai.model.errors import InputError, Problem
from konsai_services.cli.terminal import note, printable


def write_file(path: Path, content: str | bytes) -> Path:
    """Write the file whole or not at all. An older one that differs is kept beside it."""
    if path.parent.exists() and not path.parent.is_dir():
        raise InputError(Problem("is a file; --out needs a folder", file=str(path.parent)))
    path.parent.mkdir(parents=True, exist_ok=True)
    data = content.encode() if isinstance(content, str) else content
    draft = path.with_name(f".{path.name}.partial")
    try:
        draft.write_bytes(data)
        if path.exists() and path.read_bytes() != data:
            names = (path.with_name(f"{path.name}.{n}.bak") for n in count(1))
            backup = path.rename(next(name for name in names if not name.exists()))
            note(f"Kept the earlier {path.name} as {backup}")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    print(printable(f"Wrote {path}"))
    return path


def check_report_path(report: Path, inputs: list[Path]) -> None:
    """Checked first, so that a long run is not wasted."""
    if report.is_dir():
        raise InputError(Problem("is a folder; --report needs a file's name", file=str(report)))
    if report.exists() and any(path.exists() and report.samefile(path) for path in inputs):
        raise InputError(Problem("is an input; --report would overwrite it", file=str(report)))
    report.parent.mkdir(parents=True, exist_ok=True)


def suggest(*command: str | Path) -> None:
    print(printable(f"Next: {shlex.join(map(str, command))}"))
