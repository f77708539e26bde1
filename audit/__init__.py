"""The append-only trail, and the triggers that keep what is final unchanged."""
