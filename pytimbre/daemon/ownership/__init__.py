"""Whose settings they are: who holds each voice, follower and tap, and what a patch or a recall may change."""
