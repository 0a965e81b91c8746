"""An earlier revision of this repository, built once into the user's cache."""

import fcntl
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

_GIT = ["git", "-C", str(Path(__file__).parent)]


def commit_of(revision):
    """None where the clone lacks it, as a shallow one or an unpacked archive does."""
    line = [*_GIT, "rev-parse", "--verify", "--quiet", f"{revision}^{{commit}}"]
    found = shutil.which("git") and subprocess.run(line, capture_output=True, text=True).stdout
    return found.strip() if found else None


def _built(commit):
    """The folder that holds its two packages."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "konsai"
    built = cache / f"release-{commit[:12]}-{sys.implementation.cache_tag}"
    cache.mkdir(parents=True, exist_ok=True)
    with (cache / "release.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not built.is_dir():
            _build(commit, built)
    return built


def release_command(commit, folder):
    """Its `konsai` command, on the libraries that are installed for this checkout.

    It gets an environment in `folder`, since the editable install would win over any PYTHONPATH.
    """
    venv.create(folder, symlinks=True)
    own = Path(sysconfig.get_path("purelib", vars={"base": folder, "platbase": folder}))
    (own / "release.pth").write_text("\n".join([str(_built(commit)), *_package_folders()]))
    return [str(folder / "bin" / "python"), "-P", "-m", "konsai_services"]


def _package_folders():
    return [folder for folder in sys.path if folder.endswith(("site-packages", "dist-packages"))]


def _build(commit, built):
    with tempfile.TemporaryDirectory(dir=built.parent) as scratch:
        source, target = Path(scratch, "source"), Path(scratch, "built")
        source.mkdir()
        root = subprocess.check_output([*_GIT, "rev-parse", "--show-toplevel"], text=True).strip()
        files = subprocess.check_output(["git", "-C", root, "archive", commit])
        subprocess.run(["tar", "-x", "-C", source], input=files, check=True)
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        options = ["--no-deps", "--no-build-isolation", "--target", target, source]
        # Unoptimized, it compiles in a fraction of the time and decides the same.
        options += ["--config-settings", "cmake.build-type=None"]
        subprocess.run([*install, *options], check=True)
        target.rename(built)
