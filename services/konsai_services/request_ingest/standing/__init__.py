"""Standing bookings: their patterns, and booking each of their dates once."""
