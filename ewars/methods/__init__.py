"""The published methods, as pure functions: arrays in, results out, for many districts at once."""
