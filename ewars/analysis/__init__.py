"""What is worked out from the weekly table: calibrations, the assessment, backtests and seasons."""
