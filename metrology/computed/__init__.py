"""Step 2: computes errors, uncertainties and verdicts."""
