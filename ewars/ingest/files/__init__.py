"""Stage 1 of reading: the bytes of a file become grids of cells."""
