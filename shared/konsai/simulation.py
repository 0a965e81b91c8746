"""Plays a file's worth of requests, cancellations and reports through the dispatcher."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from konsai.dispatcher import Dispatcher
from konsai.model.area import Area, Policy
from konsai.model.errors import InputError, NothingToCancelError, Problem, UnknownRequestError
from konsai.model.report import ReportLine
from konsai.model.request import Cancellation, Request
from konsai.model.resolve import resolve_time
from konsai.model.result import Result
from konsai.planning.commands import as_received
from konsai.planning.options import DEFAULT_EFFORT

Line = Request | Cancellation | ReportLine


def simulate(
    area: Area,
    lines: Iterable[Line],
    *,
    policy: Policy | None = None,
    effort: int = DEFAULT_EFFORT,
    seed: int = 0,
    fares: bool = True,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Handle the lines in order of `placed_at`, and play every date to its end.

    A request without `placed_at` counts as booked ahead. In an InputError, `line` is the position
    in `lines`, from 1. `progress(done, total)` is called after each line.
    """
    if policy not in (None, "so", "fcfs"):
        raise InputError(Problem(f"{policy!r} is neither 'so' nor 'fcfs'", "policy"))
    area = area.model_copy(update={"policy": policy}) if policy else area
    dispatcher = Dispatcher(area, effort=effort, seed=seed)
    overtaken, rejected = set[str](), set[str]()
    numbered, timed = list(enumerate(lines, 1)), []
    number = 0
    try:
        for number, line in numbered:
            at = line.placed_at and resolve_time(area, line.placed_at, "placed_at")
            timed.append((at.timestamp() if at else 0, number))
        for done, (_, number) in enumerate(sorted(timed), 1):
            _play(area, dispatcher, numbered[number - 1][1], overtaken, rejected)
            if progress:
                progress(done, len(timed))
    except InputError as error:
        raise InputError(*(replace(problem, line=number) for problem in error.problems)) from None
    dispatcher.advance()
    return dispatcher.result(fares=fares)


def _play(
    area: Area, dispatcher: Dispatcher, line: Line, overtaken: set[str], rejected: set[str]
) -> None:
    with suppress(NothingToCancelError):
        if isinstance(line, ReportLine):
            dispatcher.advance(line.placed_at)
            # Whoever writes a file cannot know which of its requests will be rejected.
            if line.report.request not in rejected:
                received = resolve_time(area, line.placed_at, "placed_at")
                dispatcher.report(line.vehicle, as_received(area, line.report, received))
        elif isinstance(line, Cancellation):
            try:
                dispatcher.cancel(line.cancel, line.placed_at)
            except UnknownRequestError:
                overtaken.add(line.cancel)
        elif dispatcher.book(line, cancelled=line.id in overtaken).status == "rejected":
            rejected.add(line.id)
