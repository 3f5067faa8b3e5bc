"""The MIDI ports, their processes, and where their messages go."""
