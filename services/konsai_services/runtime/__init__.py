"""What every service needs to run: settings, connections, logs, metrics and probes."""
