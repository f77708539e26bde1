"""Measures how the slowest page grows on SQLite, which has no index for a search by part of a word."""

from benchmarks.measure import Figure, interleaved
from benchmarks.scale import PAGES, pages_at


def run(quick: bool) -> dict[str, Figure]:
    figures = {}
    with pages_at(10_000, full_stack=False) as small:
        for records in (50_000,) if quick else (100_000, 300_000):
            with pages_at(records, full_stack=False) as large:
                seconds = {name: interleaved(9, large[name], small[name]) for name in PAGES}
            name = max(seconds, key=lambda page: seconds[page][0])
            ours, theirs = seconds[name]
            figures[f"sqlite_at_{records}"] = Figure(
                ours / theirs,
                f"{name}: {ours * 1000:.0f} ms against {theirs * 1000:.0f} ms at 10000",
            )
    return figures
