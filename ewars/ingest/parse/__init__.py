"""Stage 3 of reading: the cells of a table become readings, each with its disease, district and week."""
