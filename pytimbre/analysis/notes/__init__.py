"""Measuring notes and transitions, and aligning the notes of two performances."""
