"""Changing a booking, without ever losing the old one."""
