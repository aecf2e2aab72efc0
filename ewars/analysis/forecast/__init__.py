"""Forecasts of the weekly cases: their saved models, this week's forecast, and how past ones came true."""
