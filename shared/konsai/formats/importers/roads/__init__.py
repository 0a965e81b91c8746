"""The road network of a new area, from an OpenStreetMap extract or a bus feed's shapes."""
