"""The analysis thread: it analyses the sources, and controls followers and led voices."""
