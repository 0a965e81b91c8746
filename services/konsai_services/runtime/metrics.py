"""The Prometheus metrics. No label holds an area, a key or anything else that users name."""

from prometheus_client import Counter, Gauge, Histogram

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.3, 1, 2.5, 5, 10)

HTTP_REQUESTS = Counter("konsai_http_requests", "HTTP answers", ["method", "route", "status"])
HTTP_SECONDS = Histogram(
    "konsai_http_seconds", "Time to an answer's first byte", ["method", "route"], buckets=_SECONDS
)
REFUSALS = Counter("konsai_refusals", "Calls refused for lack of room", ["call", "reason"])
FEED_FOLLOWERS = Gauge("konsai_feed_followers", "Open event feeds")
MESSAGES = Counter("konsai_messages", "Messages handled", ["topic"])
LAG = Gauge("konsai_lag_messages", "Messages that are not yet acknowledged", ["topic"])
OLDEST_WAITING = Gauge("konsai_oldest_waiting_seconds", "The age of the oldest of them", ["topic"])
DEAD_LETTERS = Counter("konsai_dead_letters", "Messages set aside", ["topic"])
COMMAND_SECONDS = Histogram(
    "konsai_command_seconds", "Time to decide and commit a command", ["type"], buckets=_SECONDS
)
DECISIONS = Counter("konsai_decisions", "Requests decided", ["status"])
SEARCHES = Counter("konsai_fleet_searches", "Fleet searches", ["outcome"])
OPEN_DAYS = Gauge("konsai_open_days", "Days that the matching engine holds in memory")
REPORTS = Counter("konsai_reports", "Drivers' reports", ["outcome"])
COALITIONS = Counter("konsai_coalitions", "Changed coalitions", ["outcome"])
FARE_SECONDS = Histogram("konsai_fare_seconds", "Time to price a coalition", buckets=_SECONDS)
LAST_BACKUP = Gauge(
    "konsai_last_backup_timestamp_seconds", "When the newest daily backup was taken"
)
