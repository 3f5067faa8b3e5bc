"""The objects of the address space. Each takes the messages that the schema has passed."""
