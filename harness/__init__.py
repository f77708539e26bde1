"""Real processes for the tests and the benchmarks. It starts its own, and stops only those."""
