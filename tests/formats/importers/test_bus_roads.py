import pytest

from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.new_area import ImportOptions
from tests.formats.importers.valley_feed import (
    CALLS,
    ROAD,
    VALLEY,
    calls,
    feed,
    imported,
    lines,
    shapes,
    stops,
    warned,
)


def drive(result, origin, destination):
    """Minutes and kilometres, to compare within 3%."""
    area = result.area
    a, b = area.stop_index[origin], area.stop_index[destination]
    return pytest.approx(
        (area.travel.duration_s[a][b] / 60, area.travel.distance_m[a][b] / 1000), 0.03
    )


def with_second_bus(folder, road, more_stops, **times):
    return imported(
        folder,
        stops=stops(**more_stops),
        trips=VALLEY["trips"] + "u,r,weekdays,other\n",
        shapes=shapes(ridge=ROAD, other=road),
        stop_times=VALLEY["stop_times"] + lines(*calls("u", **times)),
    )


def test_a_van_goes_round_the_ridge_at_the_buses_pace_both_ways(tmp_path):
    result = imported(tmp_path)
    assert drive(result, "west", "east") == (13, 5)
    assert drive(result, "east", "north") == (9, 3)
    assert (result.warnings, result.area.roads.credit) == ([], "Valley Bus")


def test_each_direction_has_the_pace_of_its_own_buses(tmp_path):
    result = with_second_bus(tmp_path, ROAD[::-1], {}, east="10:00", north="10:05", west="10:08")
    assert drive(result, "west", "east") == (13, 5)
    assert drive(result, "east", "west") == (8, 5)


def test_a_van_turns_where_two_roads_meet_between_stops(tmp_path):
    road = [(0.005, 0), (0.005, 1), (-1, 1)]
    result = with_second_bus(tmp_path, road, {"farm": (-1, 1)}, west="10:00", farm="10:04")
    assert drive(result, "north", "farm") == (4, 2)


def test_a_loop_is_followed_in_the_order_of_its_calls(tmp_path):
    stop_times = lines(CALLS, *calls(west="9:00", north="9:04", east="9:10"), "t,3,west,9:15:00,")
    result = imported(tmp_path, shapes=shapes(ridge=[*ROAD, (0, 0)]), stop_times=stop_times)
    assert drive(result, "east", "west") == (5, 1)
    assert result.warnings == []


def test_stops_that_share_a_minute_get_their_part_of_the_time_and_waits_do_not_count(tmp_path):
    stop_times = lines(
        CALLS, *calls(west="9:00", inn="9:00"), "t,2,north,9:04:00,9:30:00", "t,3,east,9:36:00,"
    )
    result = imported(tmp_path, stops=stops(inn=(0, 0.4)), stop_times=stop_times)
    assert drive(result, "west", "inn") == (0.8, 0.4)
    assert drive(result, "west", "east") == (10, 5)


@pytest.mark.parametrize("road", [None, shapes(ridge=[*ROAD, (900, 0)])])
def test_without_a_usable_shape_the_times_are_still_the_timetables(tmp_path, road):
    result = imported(tmp_path, shapes=road)
    assert drive(result, "west", "east") == (13, 1.3 * (2 + 5**0.5))
    assert warned(result, "100% of the hops", "straight line")


def test_a_stop_without_a_bus_is_no_short_cut_over_the_ridge(tmp_path):
    result = imported(tmp_path, stops=stops(hut=(0.4, 0)))
    assert drive(result, "west", "hut") == (0.4 * 1.3 * 2, 0.4 * 1.3)
    assert drive(result, "hut", "east") == (13, 5)
    assert warned(result, "no timed bus calls", "Hut")


def test_lines_that_never_meet_are_joined_at_their_nearest_stops(tmp_path):
    beyond = {"mill": (2, 0), "farm": (4, 0)}
    result = with_second_bus(tmp_path, [*beyond.values()], beyond, mill="10:00", farm="10:03")
    assert drive(result, "west", "farm") == (13 + 1.3 * 4 + 3, 5 + 1.3 + 2)
    assert warned(result, "never meet", "East (east) to Mill (mill)")


def test_a_railway_is_no_road(tmp_path):
    railway = feed(tmp_path, routes=lines("route_id,route_type", "r,2"))
    result = read_gtfs([railway], ImportOptions(timetable=True))
    assert drive(result, "west", "east") == (2.6, 1.3)
    assert (result.area.roads, len(result.area.timetable.trips)) == (None, 1)
