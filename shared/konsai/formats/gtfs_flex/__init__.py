"""An area's service as a GTFS-Flex feed, for journey planners."""
