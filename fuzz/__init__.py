"""Coverage-guided fuzzing of what a user can type. `fuzz/__main__.py` says how to run it."""
