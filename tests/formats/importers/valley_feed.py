"""A feed to vary: one bus that goes round a ridge, from west by north to east.

West and east are 1 km apart, and the road between them is 5 km long.
"""

from datetime import date

from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.new_area import ImportOptions
from tests.formats.importers.sources import zipped

TODAY = date(2030, 4, 1)
CALLS = "trip_id,stop_sequence,stop_id,arrival_time,departure_time"
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"
ROAD = [(0, 0), (0, 2), (1, 2), (1, 0)]


def at(east_km, north_km):
    return f"{36 + north_km / 111.195:.6f},{138 + east_km / 89.959:.6f}"


def lines(*rows):
    return "\n".join(rows) + "\n"


def stops(**more):
    places = {"west": (0, 0), "north": (0, 2), "east": (1, 0)} | more
    rows = (f"{name},{name.title()},{at(*place)}" for name, place in places.items())
    return lines("stop_id,stop_name,stop_lat,stop_lon", *rows)


def shapes(**roads):
    rows = (f"{name},{i},{at(*p)}" for name, road in roads.items() for i, p in enumerate(road))
    return lines("shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon", *rows)


def calls(trip="t", **times):
    return [f"{trip},{i},{stop},{t}:00,{t}:00" for i, (stop, t) in enumerate(times.items())]


VALLEY = {
    "agency": lines("agency_name,agency_timezone", "Valley Bus,Asia/Tokyo"),
    "stops": stops(),
    "routes": lines("route_id,route_long_name,route_type", "r,Ridge Line,3"),
    "trips": lines("trip_id,route_id,service_id,shape_id", "t,r,weekdays,ridge"),
    "shapes": shapes(ridge=ROAD),
    "stop_times": lines(CALLS, *calls(west="09:00", north="09:04", east="09:13")),
    "calendar": lines(CALENDAR, "weekdays,1,1,1,1,1,0,0,20300401,20300630"),
}


def feed(folder, name="valley", **tables):
    return zipped(folder / f"{name}.zip", **VALLEY | tables)


def imported(folder, timetable=False, today=TODAY, **tables):
    return read_gtfs([feed(folder, **tables)], ImportOptions(timetable=timetable, today=today))


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)
