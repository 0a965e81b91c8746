"""An area from other sources: GTFS, a table of stops, OpenStreetMap, Cordeau's instances."""
