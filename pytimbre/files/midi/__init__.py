"""Standard MIDI files, and Scala's tunings."""
