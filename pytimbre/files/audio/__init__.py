"""Reading, writing and copying audio files."""
