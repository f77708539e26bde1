"""The laboratory, its people and its customers."""
