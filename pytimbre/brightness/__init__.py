"""Curves, the cutoff solver, playback and shaping."""
