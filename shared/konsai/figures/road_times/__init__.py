"""Learns from drivers' reports how long the roads really take."""
