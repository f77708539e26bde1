"""Imports registers from CSV and xlsx, all or nothing."""
