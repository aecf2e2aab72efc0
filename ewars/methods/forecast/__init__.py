"""Forecasts of the weekly cases: one negative binomial regression for each week ahead, shared by all districts."""
