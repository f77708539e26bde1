"""Renders HTML as PDF, using only the bundled fonts and uploaded pictures."""
