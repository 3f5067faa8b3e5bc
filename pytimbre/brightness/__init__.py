"""Makes a sound's brightness follow a curve, live and offline."""
