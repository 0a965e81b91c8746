"""Files of requests, as JSON lines or as a spreadsheet."""
