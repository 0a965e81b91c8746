"""Installs an earlier revision of this repository, to measure beside today's code.

The tests' own build of a release would not do, since it is not optimized.
"""

import subprocess
import sys
from pathlib import Path

from tests.releases.build import commit_of

_ROOT = Path(__file__).parent.parent


def installed_release(revision: str) -> list[str]:
    """Its `konsai` command. The first call builds it under build/releases, in a few minutes."""
    commit = commit_of(revision)
    if commit is None:
        sys.exit(
            f"This clone has no revision {revision!r}. If it is shallow: git fetch --unshallow"
        )
    folder = _ROOT / "build" / "releases" / commit
    if not (folder / "Makefile").exists():
        print(f"Building {revision} in {folder}", flush=True)
        folder.mkdir(parents=True, exist_ok=True)
        files = subprocess.run(
            ["git", "-C", _ROOT, "archive", commit], capture_output=True, check=True
        ).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
    subprocess.run(["make", "--silent", "-C", folder, "install"], check=True)
    return [str(folder / ".venv" / "bin" / "konsai")]
