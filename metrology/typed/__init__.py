"""Step 1: reads and writes the record format."""
