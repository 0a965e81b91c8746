"""What time it is in an area."""

import datetime as dt

from konsai.model.times import moment_at
from konsai_services.runtime.context import Context
from konsai_services.runtime.outlines import Outline


def now_in(context: Context, outline: Outline) -> dt.datetime | None:
    """None on a manual clock that has not been sent a time."""
    epoch_s = outline.clock if context.settings.clock == "manual" else int(context.wall_clock())
    return moment_at(epoch_s, outline.area.zone) if epoch_s else None


def today_in(context: Context, outline: Outline) -> dt.date | None:
    now = now_in(context, outline)
    return now and outline.area.service_date(now)
