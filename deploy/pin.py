"""`make pins`: writes constraints.txt from the installed versions, which the tests have run on."""

import tomllib
from collections.abc import Iterable
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

FILE = Path(__file__).with_name("constraints.txt")
_HEADING = "# The versions in the image and in CI. `make pins` writes this file.\n"


def declared() -> list[Requirement]:
    """What pyproject.toml asks for, to build Konsai and to run it."""
    project = tomllib.loads((FILE.parents[1] / "pyproject.toml").read_text())
    lines = project["build-system"]["requires"] + project["project"]["dependencies"]
    return list(map(Requirement, lines))


def needs_of(requirement: Requirement) -> list[Requirement]:
    """What its installed version needs in turn."""
    needs = map(Requirement, distribution(requirement.name).requires or ())
    extras = ("", *requirement.extras)
    return [
        n for n in needs if not n.marker or any(n.marker.evaluate({"extra": e}) for e in extras)
    ]


def installed_versions(requirements: Iterable[Requirement]) -> dict[str, str]:
    versions: dict[str, str] = {}
    waiting, seen = list(requirements), set()
    while waiting:
        if (requirement := waiting.pop()) not in seen:
            seen.add(requirement)
            versions[canonicalize_name(requirement.name)] = distribution(requirement.name).version
            waiting += needs_of(requirement)
    return versions


if __name__ == "__main__":
    pins = sorted(installed_versions(declared()).items())
    FILE.write_text(_HEADING + "".join(f"{name}=={version}\n" for name, version in pins))
