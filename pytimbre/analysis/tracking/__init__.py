"""Pitch and notes, in three stages: the room, the evidence against it, and one decoder."""
