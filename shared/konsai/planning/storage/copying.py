"""A copy of a day to try something on, made by storing the day and bringing it back."""

from konsai.planning.state.fleet import Fleet
from konsai.planning.storage.changes import ChangeTracker
from konsai.planning.storage.migrations import StoredDay, read_day
from konsai.planning.storage.restoring import restore
from konsai.problem.network import Network


def copy_of(fleet: Fleet, edited: Network | None = None) -> Fleet:
    """Under the same area, or an edited one. The marks of what is unstored are copied too."""
    stored = ChangeTracker(StoredDay(0, [], [])).peek(fleet)
    network, diagrams = (edited, {}) if edited else (fleet.network, stored.diagrams)
    copy = restore(network, fleet.date, read_day(network, stored.records), diagrams, fleet.options)
    copy.changed_requests |= fleet.changed_requests
    for name, van in fleet.vans.items():
        copy.vans[name].changed |= van.changed
    return copy
