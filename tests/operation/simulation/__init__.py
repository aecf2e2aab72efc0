"""A seeded simulation of operation: a small simulated country, and all that happens to a project in use."""
