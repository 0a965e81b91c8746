"""What the services keep in Redis, and how a change is committed."""
