"""The outside world while running: the OSC socket, the audio device and MIDI ports."""
