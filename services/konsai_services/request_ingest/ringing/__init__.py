"""Whom the office should ring, and whom it has rung."""
