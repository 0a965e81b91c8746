"""A season's findings as one HTML file, with no script and nothing to fetch."""

from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from konsai.model.area import Area
from konsai.season.behaviour import Behaviour
from konsai.season.findings import Findings
from konsai.season.measures import MEASURES
from konsai_services.cli.season import plots
from konsai_services.cli.season.wording import HOLDS, Wording

_TRENDS = ("riders_kept", "served_a_day", "km_each_served")


def write_page(path: Path, area: Area, findings: Findings) -> None:
    templates = Environment(
        loader=PackageLoader(__package__, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = templates.get_template("page.html.jinja").render(
        findings=findings,
        words=Wording(area, findings),
        measures=MEASURES,
        holds=HOLDS,
        parameters=Behaviour.model_fields,
        bars=plots.bars,
        trends=lambda *setups: [plots.trend(findings, measure, setups) for measure in _TRENDS],
    )
    path.write_text(page, encoding="utf-8")
