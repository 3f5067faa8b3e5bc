"""Messages in and out: their format, addresses, senders, schedule and dispatch."""
