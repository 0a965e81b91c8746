"""An area and its requests in the kernel's units, for planning and fares alike."""
