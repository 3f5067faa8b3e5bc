"""The audio device and its process, and the files that stand in for it."""
