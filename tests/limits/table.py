"""Ties each test of a limit to its row in the manual's table."""

from pathlib import Path

MANUAL = Path(__file__).parents[2] / "docs" / "operations.md"
TRIED = set()


def tries(row):
    """Marks a test as trying this row, given word for word."""
    TRIED.add(row)
    return lambda test: test


def rows_in(manual):
    section = manual.partition("\n## Limits\n")[2].partition("\n## ")[0]
    _headings, _rule, *rows = (line for line in section.splitlines() if line.startswith("|"))
    return {row.strip("| ") for row in rows}
