"""The parts of a page: forms, lists and plots."""
