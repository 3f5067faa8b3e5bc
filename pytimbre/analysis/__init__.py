"""Descriptors, pitch, notes and transitions: one implementation for streams and files."""
