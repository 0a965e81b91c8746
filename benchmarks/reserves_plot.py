"""The reserves benchmark's figure: requests accepted against limits missed."""

from pathlib import Path

from matplotlib.figure import Figure

Curves = dict[str, dict[float, tuple[float, float]]]
"""By method and then by its setting, the per cent accepted and the per cent of legs that missed."""

_COLOURS = {"travel_spread": "#1f6fb5", "padding": "#b5382f"}


def draw(path: Path, panels: dict[str, Curves]) -> None:
    figure = Figure(figsize=(5 * len(panels), 4), layout="constrained")
    row = figure.subplots(1, len(panels), squeeze=False)[0]
    for axes, (title, curves) in zip(row, panels.items(), strict=True):
        for method, points in curves.items():
            accepted, missed = zip(*points.values(), strict=True)
            axes.plot(missed, accepted, "o-", color=_COLOURS[method], label=method)
            for setting, (y, x) in points.items():
                beside = {"textcoords": "offset points", "xytext": (6, -10)}
                axes.annotate(f"{setting:g}", (x, y), color=_COLOURS[method], **beside)
        axes.axvline(1, color="#8a8f98", linestyle=":", label="target")
        axes.set(title=title, xlabel="% of legs missing a limit", ylabel="% of requests accepted")
        axes.spines[["top", "right"]].set_visible(False)
        axes.margins(0.08)
        axes.grid(alpha=0.25)
        axes.legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=110)
