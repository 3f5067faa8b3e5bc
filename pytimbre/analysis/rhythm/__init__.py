"""Detection of percussive hits."""
