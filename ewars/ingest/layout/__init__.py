"""Stage 2 of reading: the tables in a grid are found, and each of their columns gets a role."""
