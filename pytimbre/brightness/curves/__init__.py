"""Curves: capturing, drawing, reading and saving them."""
