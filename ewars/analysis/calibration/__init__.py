"""The saved calibration: its file, and when it is made anew."""
