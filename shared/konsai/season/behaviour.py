"""How people travel and react. None of it is measured, so all of it can be set."""

from typing import Any, Self

from pydantic import Field, model_validator

from konsai.model.base import Input


def _number(default: float, most: float, meaning: str) -> Any:
    return Field(default, ge=0, le=most, description=meaning)


class Behaviour(Input):
    trips: float = _number(1, 7, "Trips that a person needs in seven days of service, on average.")
    parcels: float = _number(0.25, 7, "Likewise, parcels to or from their home.")
    clinic: float = _number(3, 100, "The weight of trips to a clinic, at a fixed time.")
    station: float = _number(1.5, 100, "The weight of trips to a station, at a fixed time.")
    shop: float = _number(3.5, 100, "The weight of trips to a shop, whose time may move.")
    visit: float = _number(2, 100, "The weight of visits to another home, whose time may move.")
    round_trips: float = _number(0.8, 1, "The share of trips that go out and back.")
    same_day: float = _number(0.3, 1, "The share booked 1 to 3 hours ahead, not the day before.")
    wheelchairs: float = _number(0.03, 1, "The share of people in one, if a van can carry it.")
    window_min: float = _number(20, 240, "How early a rider agrees to arrive, or late to leave.")
    will: float = _number(0.6, 1, "The will at first: the chance of asking when there is a need.")
    gain: float = _number(0.2, 1, "How far the will moves towards a score above it.")
    loss: float = _number(0.4, 1, "How far the will moves towards a score below it.")
    forgetting: float = _number(0.01, 1, "How far the will moves back to its start each day.")
    patience_min: float = Field(
        60, ge=1, le=1440, description="The time lost on a leg that scores 0, as a rejection does."
    )
    shift_min: float = _number(60, 240, "How far a trip whose time may move can be moved.")
    shift_weight: float = _number(0.25, 10, "The minutes lost for each minute that a trip moves.")
    heed: float = _number(0.5, 1, "With steering, the share of such trips that are open to it.")
    bus_users: float = _number(0.6, 1, "With buses, the share of walkers who would take one.")
    bus_wait_min: float = _number(45, 240, "Like window_min, for a leg with a bus.")
    change_min: float = _number(5, 240, "The minutes lost for each change of vehicle.")
    minute_m: float = _number(100, 10_000, "The van metres saved for which a rider loses a minute.")
    hour_km: float = _number(15, 1000, "A van's hour on duty costs as much as this many km.")

    @model_validator(mode="after")
    def _has_a_purpose(self) -> Self:
        if not self.clinic + self.station + self.shop + self.visit:
            raise ValueError("one of clinic, station, shop and visit must be above 0")
        return self

    def changed(self, changes: dict[str, float]) -> "Behaviour":
        return Behaviour.parse(self.model_dump() | changes)
