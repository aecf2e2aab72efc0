"""Measurements of speed, memory and accuracy. Run one from the top of the checkout: `python -m benchmarks.NAME`."""
