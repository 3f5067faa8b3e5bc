"""CSV, and values against time as other programs save them. Each reader gives a `Sheet`, or None."""
