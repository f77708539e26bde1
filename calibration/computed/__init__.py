"""Step 2: what was typed, completed from the registers and evaluated."""
