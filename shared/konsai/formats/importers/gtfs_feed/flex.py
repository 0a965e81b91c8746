"""What GTFS-Flex serves besides single stops: groups of stops, and zones."""

from collections.abc import Collection

from konsai.formats.importers.gtfs_feed.feed import Feed
from konsai.formats.json_text import decode_json
from konsai.formats.phrases import counted
from konsai.model.errors import InputError

_ZONES = "locations.geojson"
_GROUPS = dict.fromkeys(("location_group_id", "stop_id"), "which stops on-demand trips serve")


def read_zones(feed: Feed) -> list[str]:
    """Each zone's name and id."""
    if _ZONES not in feed.names:
        return []
    with feed.or_else("its zones are left out"):
        try:
            document = decode_json(feed.text(_ZONES))
        except InputError as error:
            raise error.at(str(feed.path / _ZONES)) from None
        features = document.get("features") if isinstance(document, dict) else None
        if not isinstance(features, list):
            raise feed.refusal("is not a GeoJSON collection of features", _ZONES)
        feed.record(_ZONES, counted(len(features), "zone"), {"geometry": None})
        return [_label(feature, number) for number, feature in enumerate(features, 1)]
    return []


def _label(feature: object, number: int) -> str:
    fields = feature if isinstance(feature, dict) else {}
    properties = fields.get("properties")
    name = properties.get("stop_name") if isinstance(properties, dict) else None
    zone_id = repr(str(fields["id"])) if "id" in fields else f"number {number}"
    return f"{name} ({zone_id})" if name else zone_id


def stops_of_groups(feed: Feed, groups: Collection[str]) -> set[str]:
    rows = feed.rows("location_group_stops.txt", _GROUPS, list(_GROUPS))
    return {cells["stop_id"] for _, cells in rows if cells["location_group_id"] in groups}
