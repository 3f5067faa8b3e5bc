"""The outside world while running. docs/architecture.md has its rooms, and their order."""

DEFAULT_PORT = 9440
