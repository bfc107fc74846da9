"""Speed at national size, on synthetic data. Run `python -m benchmarks`."""
