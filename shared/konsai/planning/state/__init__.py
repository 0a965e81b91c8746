"""What a day holds: its bookings, and each vehicle's plan and progress."""
