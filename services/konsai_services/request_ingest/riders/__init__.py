"""Riders: their records, and what those add to a request."""
