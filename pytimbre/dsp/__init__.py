"""Filters, framing, resampling and other signal processing that several folders share."""
