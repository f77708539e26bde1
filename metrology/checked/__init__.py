"""Step 3: what a record lacks, what looks like a slip, and whether results are reproduced."""
