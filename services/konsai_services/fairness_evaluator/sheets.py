"""A vehicle's new fare sheet, and what on it has to be announced."""

from konsai.messaging.events import Amounts, VehicleFare
from konsai.messaging.store.stored import FareSheet
from konsai.model.result import Fare
from konsai_services.fairness_evaluator.summary import CoalitionSummary


def revised(
    changed: CoalitionSummary, fares: list[Fare], sheets: dict[str, FareSheet]
) -> tuple[FareSheet, list[VehicleFare]]:
    """The vehicle's new sheet, and the fares on it that differ from its old one."""
    coalition = changed.coalition
    old = sheets.get(coalition.vehicle)
    before = {fare.request: fare for fare in old.fares} if old else {}
    last = _last_amounts(sheets)
    lines, moved = [], []
    for fare in fares:
        was = before.pop(fare.request, None)
        line = VehicleFare(
            **vars(fare),
            vehicle=coalition.vehicle,
            coalition_version=coalition.version,
            cause=coalition.cause,
            final=coalition.final,
            previous=_amounts(was) if was else last.get(fare.request),
        )
        if was and was.final == line.final and vars(fare).items() <= vars(was).items():
            line = was
        else:
            moved.append(line)
        lines.append(line)
    quotes = {member.request.id: member.quote for member in coalition.members}
    left = (old.left if old else {}) | {request: _amounts(was) for request, was in before.items()}
    sheet = FareSheet(
        revision=changed.revision,
        coalition_version=coalition.version,
        fares=lines,
        quotes=quotes,
        left={request: amounts for request, amounts in left.items() if request not in quotes},
    )
    return sheet, moved


def _last_amounts(sheets: dict[str, FareSheet]) -> dict[str, Amounts]:
    """What each request was last told, whichever vehicle it was on."""
    in_order = sorted(sheets.values(), key=lambda sheet: sheet.revision)
    left = {request: amounts for sheet in in_order for request, amounts in sheet.left.items()}
    return left | {fare.request: _amounts(fare) for sheet in in_order for fare in sheet.fares}


def _amounts(fare: Fare) -> Amounts:
    return Amounts(share=fare.share, fare=fare.fare)
