"""The outside world while running. docs/architecture.md has its folders, and their order."""

DEFAULT_PORT = 9440
