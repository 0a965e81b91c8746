"""New plans when the old ones no longer hold."""
