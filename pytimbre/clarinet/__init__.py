"""Reed and bore, voicing, tuning, and the mapping from a wind controller."""
