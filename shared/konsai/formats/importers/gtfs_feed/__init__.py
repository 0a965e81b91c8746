"""Reading the tables of one GTFS feed."""
