"""Day after day of demand that reacts to the service."""
