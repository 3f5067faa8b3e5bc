"""Reading and writing audio, MIDI, tables, plots and the shipped data."""
