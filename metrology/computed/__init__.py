"""Step 2: errors, uncertainties and verdicts."""
