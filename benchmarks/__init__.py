"""Benchmarks. Each is a ratio of two medians, measured in turns in one run. See docs/performance.md."""
