"""Logs drivers' reports, passes each on once and in order of time, and times the drives."""
