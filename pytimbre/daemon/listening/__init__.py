"""The analysis thread, and what it hears and steers."""
