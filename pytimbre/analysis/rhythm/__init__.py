"""Finding hits."""
