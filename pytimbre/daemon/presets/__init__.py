"""Presets: how they are stored, found, saved, recalled and stepped through."""
