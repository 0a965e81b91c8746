"""Prints figures beside their targets, and remembers whether all were met."""

import resource
import sys


class Targets:
    def __init__(self) -> None:
        self.missed: list[str] = []

    def hold(self, label: str, figure: str, target: str, met: bool) -> None:
        print(f"{label}: {figure} (target {target}: {'met' if met else 'MISSED'})", flush=True)
        if not met:
            self.missed.append(label.strip())

    def at_most(self, label: str, figure: float, most: float, unit: str) -> None:
        self.hold(label, f"{figure:.3g} {unit}", f"at most {most:g}", figure <= most)

    def exit_code(self) -> int:
        print(f"Missed: {'; '.join(self.missed)}" if self.missed else "Every target was met.")
        return 1 if self.missed else 0


def peak_mb(who: int = resource.RUSAGE_SELF) -> float:
    """The most memory that this process has held, or with RUSAGE_CHILDREN one of its children."""
    peak = resource.getrusage(who).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
