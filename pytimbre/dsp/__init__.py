"""Compiled building blocks shared by the instrument, the listener and the follower."""
