"""Planned checks of standards: intermediate checks, and tests of repeatability and stability."""
