"""What a service has done: the counts for a council, and each van's daily log."""
