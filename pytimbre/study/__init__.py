"""The papers' experiments: parameter sweeps, repeated takes and listening tests."""
