"""Sheets of bookings, riders and stops that the office sends from the console."""
