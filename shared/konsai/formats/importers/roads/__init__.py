"""Travel times between stops, from an OpenStreetMap extract."""
