"""Journeys by van, by bus and by both."""
