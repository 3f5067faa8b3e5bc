"""From a score, a recording, a curve or a leader to a voice's notes and controls; and offline rendering."""
