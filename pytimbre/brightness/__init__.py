"""Steering a sound's brightness along a curve, live and offline."""
