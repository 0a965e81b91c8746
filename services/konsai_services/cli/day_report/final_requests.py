"""Each request as it stands after the changes in a file."""

from collections.abc import Sequence

from konsai.model.area import Area
from konsai.model.request import Change, Request
from konsai.model.resolve import resolve_request, resolve_time
from konsai.model.result import Result
from konsai.simulation import Line
from konsai_services.cli.day_report.replaying import replay


def final_requests(
    area: Area, lines: Sequence[Line], result: Result, *, effort: int, seed: int
) -> list[Request]:
    """A result says only whether a request's last change was refused.

    Where that leaves an earlier one in doubt, the lines are played again without the last.
    """

    def placed(index: int) -> float:
        at = changes[index].placed_at
        return resolve_time(area, at, "placed_at").timestamp() if at else 0

    changes = {i: line.request for i, line in enumerate(lines) if isinstance(line, Change)}
    last = {changes[i].id: i for i in sorted(changes, key=placed)}
    refused = {last.pop(d.request) for d in result.decisions if d.refused_change}
    if any(request.id not in last for i, request in changes.items() if i not in refused):
        others = [line for i, line in enumerate(lines) if i not in refused]
        replayed = replay(area, others, result, effort=effort, seed=seed)
        return final_requests(area, others, replayed, effort=effort, seed=seed)
    return [
        resolve_request(area, changes[last[line.id]] if line.id in last else line)
        for line in lines
        if isinstance(line, Request)
    ]
