"""Step 4: the content that a signature covers, and that approval freezes."""
