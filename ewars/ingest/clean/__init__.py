"""Stage 4 of reading: readings are brought down to one checked value for each disease, district and week."""
