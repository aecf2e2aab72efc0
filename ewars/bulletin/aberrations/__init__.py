"""The parts of the bulletin that present Farrington and EARS, and the sums that they watch."""
