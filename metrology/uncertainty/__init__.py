"""Propagates the uncertainties of a measurement model's inputs to its result."""
