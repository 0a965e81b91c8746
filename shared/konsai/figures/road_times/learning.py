"""What the timed drives propose for an area, and its punctuality week by week."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping

from konsai.figures.counts import Counts, DayCounts
from konsai.figures.road_times.drives import DayDrives, TimedDrive
from konsai.figures.road_times.findings import Findings, Proposal, SlowStop, Week
from konsai.figures.road_times.fitting import End, Pace, Sample, ends_of
from konsai.figures.road_times.slow_stops import fit_with_slow_stops
from konsai.model.area import Area
from konsai.problem.network import Network

DRIVES_NEEDED = 200
_DRIVES_FOR_A_WEEK = 20
# A proposal goes by the newest eight weeks, by more if they have few drives, and by fewer if many.
_RECENT = dt.timedelta(weeks=8)
_FEW_DRIVES, _MANY_DRIVES = 600, 8000
_USUALLY = 0.75
_MOST_SPREAD = 0.5
# Differences that are smaller than these come and go by chance.
_WORTH_CHANGING, _WORTH_CHANGING_S = 0.025, 45


def learn(
    network: Network,
    drives: Mapping[dt.date, DayDrives],
    counts: Mapping[dt.date, DayCounts] | None = None,
) -> Findings:
    """`network` is the area as it is now. The pickups of each week come from `counts`."""
    restated = {date: [_restated(network, d) for d in day.drives] for date, day in drives.items()}
    usable = _usable(restated)
    recent = _recent({date: day for date, day in usable.items() if day})
    missing = max(0, DRIVES_NEEDED - len(recent))
    pace = fit_with_slow_stops(recent, _slow_ends(network.area)) if recent else None
    return Findings(
        weeks=_weeks(usable, counts or {}, pace),
        drives=len(recent),
        drives_needed=missing,
        proposal=_proposal(network.area, pace, recent) if pace and not missing else None,
    )


def _restated(network: Network, drive: TimedDrive) -> TimedDrive:
    """Against today's `travel`, so that a time that was put right there is not learned again."""
    origin, destination = (
        stop if stop in network.index else None for stop in (drive.origin, drive.destination)
    )
    stated = network.stated_seconds(origin, destination) if origin and destination else None
    return TimedDrive(origin, destination, drive.stated_s if stated is None else stated, *drive[3:])


def _usable(by_date: Mapping[dt.date, list[TimedDrive]]) -> dict[dt.date, list[TimedDrive]]:
    """Without those that left late, unless that is how these drivers work."""
    late = [drive.left_late for day in by_date.values() for drive in day]
    is_usual = sum(late) > _USUALLY * len(late)
    return {
        date: [drive for drive in day if drive.stated_s and (is_usual or not drive.left_late)]
        for date, day in by_date.items()
    }


def _recent(by_date: Mapping[dt.date, list[TimedDrive]]) -> list[TimedDrive]:
    drives: list[TimedDrive] = []
    dates = sorted(by_date, reverse=True)
    for date in dates:
        if len(drives) >= (_MANY_DRIVES if dates[0] - date < _RECENT else _FEW_DRIVES):
            break
        drives += by_date[date]
    return drives


def _slow_ends(area: Area) -> dict[End, float]:
    ends: dict[End, float] = {}
    for stop in area.stops:
        ends[stop.id, "approach_s"], ends[stop.id, "exit_s"] = stop.approach_s, stop.exit_s
    return {end: seconds for end, seconds in ends.items() if seconds}


def _proposal(area: Area, pace: Pace, drives: list[TimedDrive]) -> Proposal:
    known, added = _slow_ends(area), pace.added_s
    calls = Counter(stop for drive in drives for stop, _ in ends_of(drive))
    ends = sorted(known.keys() | added.keys(), key=lambda end: (-added.get(end, 0), end))
    factor, spread = round(pace.factor, 2), min(round(pace.spread, 2), _MOST_SPREAD)
    return Proposal(
        travel_factor=factor,
        travel_spread=spread,
        slow_stops=[
            SlowStop(
                stop=stop,
                approach_s=round(added.get((stop, "approach_s"), 0)),
                exit_s=round(added.get((stop, "exit_s"), 0)),
                drives=calls[stop],
            )
            for stop in dict.fromkeys(stop for stop, _ in ends)
        ],
        mistimed=round(pace.mistimed, 2),
        differs=abs(factor - area.travel_factor) > _WORTH_CHANGING
        or abs(spread - area.travel_spread) > _WORTH_CHANGING
        or any(abs(added.get(end, 0) - known.get(end, 0)) > _WORTH_CHANGING_S for end in ends),
    )


def _weeks(
    drives: Mapping[dt.date, list[TimedDrive]],
    counts: Mapping[dt.date, DayCounts],
    pace: Pace | None,
) -> list[Week]:
    dates: defaultdict[dt.date, list[dt.date]] = defaultdict(list)
    for date in sorted(drives.keys() | counts.keys()):
        dates[date - dt.timedelta(date.weekday())].append(date)
    weeks = []
    for monday, days in dates.items():
        total = Counts.sum_of(part for day in days if day in counts for part in counts[day].parts)
        timed = [drive for day in days for drive in drives.get(day, ())]
        factor = None
        if pace and len(timed) >= _DRIVES_FOR_A_WEEK:
            factor = round(Sample(DayDrives.of(timed).drives).factor_at(pace), 2)
        if timed or total.reported_pickups:
            pickups = total.model_dump(include={"reported_pickups", "on_time_pickups", "on_time"})
            weeks.append(Week(week=monday, **pickups, drives=len(timed), travel_factor=factor))
    return weeks
