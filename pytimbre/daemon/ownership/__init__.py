"""Which program holds each voice, follower and tap."""
