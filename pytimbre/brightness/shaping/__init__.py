"""Laying a curve on a whole sound, for the `shape` command and function."""
