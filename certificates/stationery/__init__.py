"""Printing on pre-printed covers."""
