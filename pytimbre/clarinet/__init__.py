"""Reed and bore, voicing and tuning."""
