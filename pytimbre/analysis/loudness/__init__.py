"""Loudness in LUFS and in sones."""
