"""Makes one area's bookings take as long as a test wants."""

import contextlib
import threading

from konsai.planning.day import Day


@contextlib.contextmanager
def holding(monkeypatch, area):
    """Inside the block, the planning of the area's bookings does not end."""
    released, book = threading.Event(), Day.decide

    def held(day, *arguments):
        if day.fleet.network.area.id == area:
            released.wait()
        return book(day, *arguments)

    monkeypatch.setattr(Day, "decide", held)
    try:
        yield
    finally:
        released.set()
