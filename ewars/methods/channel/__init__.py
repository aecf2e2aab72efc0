"""WHO/TDR's EWARS. Step numbers are those of Annex 1 in its operational guide (2020)."""
