"""Step 3: what stops a record, and what its reviewer should look at."""
