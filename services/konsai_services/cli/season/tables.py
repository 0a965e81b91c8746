"""A season's findings as tables in the terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table

from konsai.model.area import Area
from konsai.season.findings import Comparison, Estimate, Findings
from konsai.season.measures import MEASURES
from konsai_services.cli.season.wording import HOLDS, Wording
from konsai_services.cli.terminal import output_console, printable

_CLEAR = " *"


def print_findings(area: Area, findings: Findings) -> None:
    console, words = output_console(), Wording(area, findings)
    console.print(printable(f"{area.id}: {words.scope}"), style="bold")
    console.print(printable("; ".join(f"{place}: {at}" for place, at in words.places.items())))
    means = (
        [each.setup, *(_mean(words, name, each.total.get(name)) for name in MEASURES)]
        for each in findings.setups
    )
    console.print()
    console.print(_table(["", *map(words.heading, MEASURES)], means))
    for comparison in findings.comparisons:
        console.print(f"\n{comparison.title}", style="bold")
        console.print(_differences(words, comparison))
    if len(findings.seeds) == 1:
        console.print("\nOne seed gives no intervals; see --seeds.")
    elif findings.comparisons:
        console.print("\n± is the 95% interval over seeds, and * marks one that leaves out 0.")
    console.print("How people behave is an assumption; --vary shows what depends on it.")


def _mean(words: Wording, measure: str, estimate: Estimate | None) -> str:
    return words.number(measure, estimate.mean) if estimate else "none"


def _differences(words: Wording, comparison: Comparison) -> Table:
    def cell(measure: str, estimate: Estimate | None) -> str:
        mark = "  " if words.verdict(measure, estimate) == "unclear" else _CLEAR
        return words.estimate(measure, estimate, signed=True) + mark

    headings = ["", "All", *words.rings, *(["When varied"] if comparison.variations else [])]
    rows = (
        [
            words.heading(name),
            *(cell(name, part.get(name)) for part in (comparison.total, *comparison.rings)),
            HOLDS[comparison.holds[name]] if name in comparison.holds else "",
        ][: len(headings)]
        for name in MEASURES
    )
    return _table(headings, rows)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    for i, heading in enumerate(headings):
        table.add_column(printable(heading), justify="right" if i else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    return table
