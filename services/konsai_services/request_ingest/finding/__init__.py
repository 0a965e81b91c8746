"""Finding requests across dates, and what the office reads beside them."""
