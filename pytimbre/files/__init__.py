"""The user's library, safe reading and writing, and a folder each for audio, MIDI and tables."""
