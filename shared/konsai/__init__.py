"""Konsai: a dispatcher for vans that carry passengers and parcels together.

These names are the public API. Everything in the subpackages is internal.
"""

from konsai.dispatcher import Dispatcher
from konsai.formats.area_file import load_area
from konsai.formats.new_stops.editing import add_stop, remove_stop
from konsai.formats.requests.any_file import load_requests
from konsai.model.area import Area
from konsai.model.errors import (
    BrokenBookingsError,
    InputError,
    NothingToCancelError,
    UnknownRequestError,
)
from konsai.model.journey import Journey, Journeys
from konsai.model.report import Report
from konsai.model.request import Cancellation, Change, Request
from konsai.model.result import Availability, Decision, Result
from konsai.model.rider import Rider
from konsai.model.standing import Standing
from konsai.simulation import simulate

__all__ = [
    "Area",
    "Availability",
    "BrokenBookingsError",
    "Cancellation",
    "Change",
    "Decision",
    "Dispatcher",
    "InputError",
    "Journey",
    "Journeys",
    "NothingToCancelError",
    "Report",
    "Request",
    "Result",
    "Rider",
    "Standing",
    "UnknownRequestError",
    "add_stop",
    "load_area",
    "load_requests",
    "remove_stop",
    "simulate",
]
