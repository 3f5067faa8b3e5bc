"""From a controller's MIDI to a voice's settings and notes."""
