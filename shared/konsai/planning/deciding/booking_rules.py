"""The area's rules on when an app may book: notice, cutoff and how far ahead."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

from konsai.model.times import clock_epoch, moment_at
from konsai.planning.deciding.refusal import Refusal
from konsai.planning.state.fleet import Fleet
from konsai.problem.terms import Term


def closed_to_apps(fleet: Fleet) -> Refusal | None:
    """Why no app may book on this date now."""
    area, rules = fleet.network.area, fleet.network.area.booking
    # A day whose clock was never set counts as booked ahead, at no time in particular.
    if not fleet.now:
        return None
    if rules.opens_days is not None:
        opens = fleet.date - timedelta(days=rules.opens_days)
        if area.service_date(moment_at(fleet.now, area.zone)) < opens:
            return Refusal("too_early", f"Booking for this date opens on {opens}.", "not_open")
    if cutoff := rules.cutoff:
        last_day = fleet.date - timedelta(days=cutoff.days_before)
        if fleet.now > clock_epoch(last_day, cutoff.time, area.zone):
            message = f"Booking for this date closed on {last_day} at {cutoff.time}."
            return Refusal("too_late", message, "cutoff")
    return None


def soonest_pickup(fleet: Fleet) -> int | None:
    """The first time at which an app may have a pickup, if the notice rules any out."""
    notice_s = fleet.network.area.booking.notice_s
    return fleet.now + notice_s if notice_s and fleet.now + notice_s > fleet.opens else None


def giving_notice(fleet: Fleet, terms: Sequence[Term], legs: Iterable[int]) -> tuple[Term, ...]:
    """The terms, with these legs' pickups no sooner than the notice allows."""
    soonest, noticed = soonest_pickup(fleet), list(terms)
    for pickup in (2 * leg for leg in legs):
        if soonest is not None and terms[pickup].earliest < soonest:
            noticed[pickup] = terms[pickup]._replace(earliest=soonest)
    return tuple(noticed)


def too_little_notice(fleet: Fleet) -> Refusal:
    minutes = -(-fleet.network.area.booking.notice_s // 60)
    return Refusal("too_late", f"A booking needs {minutes} minutes' notice.", "notice")
