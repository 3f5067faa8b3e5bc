"""Descriptors of one spectrum, and the removal of steady noise from it."""
