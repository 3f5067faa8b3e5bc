"""The outside world while running: the OSC socket, the audio device and MIDI ports."""

DEFAULT_PORT = 9440
