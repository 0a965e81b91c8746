"""An area's rules for booking, as the feed's one booking rule."""

import math

from konsai.formats.gtfs_flex.draft import Draft, gtfs_time
from konsai.formats.gtfs_flex.publication import Publication
from konsai.model.area import Area
from konsai.model.times import clock_seconds

BOOKING_RULE = "booking"

_SAME_DAY, _EARLIER_DAY = 1, 2
_NOTICE = {
    "ja": "乗車の{minutes}分前までにご予約ください。",
    "en": "Book at least {minutes} minutes before you ride.",
}


def add_booking_rule(draft: Draft, area: Area, publication: Publication, language: str) -> None:
    rules, minutes = area.booking, math.ceil(area.booking.notice_s / 60)
    row: dict[str, object] = {"booking_type": _SAME_DAY, "prior_notice_duration_min": minutes}
    if rules.cutoff:
        # A rule has a last day or a notice, and never both.
        notice = _NOTICE.get(language.partition("-")[0], _NOTICE["en"]).format(minutes=minutes)
        row = {
            "booking_type": _EARLIER_DAY,
            "prior_notice_last_day": rules.cutoff.days_before,
            "prior_notice_last_time": gtfs_time(clock_seconds(rules.cutoff.time)),
            "message": notice if minutes else None,
        }
    if rules.opens_days is not None:
        if rules.cutoff and rules.opens_days < rules.cutoff.days_before:
            draft.warnings.append("booking closes before it opens, so opens_days is left out")
        else:
            row["prior_notice_start_day"] = rules.opens_days
            row["prior_notice_start_time"] = gtfs_time(area.day_starts_s)
    if not (publication.phone or publication.booking_url):
        draft.warnings.append("riders are not told how to book; give a phone or a booking URL")
    draft.add(
        "booking_rules",
        booking_rule_id=BOOKING_RULE,
        **row,
        phone_number=publication.phone,
        booking_url=publication.booking_url,
        info_url=publication.url,
    )
