"""Step 1: what a technician types, and the sheet in which it is typed."""
