"""Threads, child processes and the log."""
