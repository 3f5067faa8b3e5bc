"""Starts the daemon from a double-click, with no terminal."""
