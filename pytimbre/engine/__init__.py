"""The real-time core: its state, its events, the block function and the audio callback."""
