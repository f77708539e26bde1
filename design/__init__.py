"""The look of the laboratory's certificates."""
