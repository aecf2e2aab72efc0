"""A seeded simulation of a country that does not exist."""
