"""The office's figures and daily logs, read from the store."""
