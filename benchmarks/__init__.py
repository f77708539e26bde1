"""Ratios taken side by side in one run, interleaved, as medians. See docs/performance.md."""
