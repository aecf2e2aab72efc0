"""Scores of forecasts and levels against what happened. They know no model."""
