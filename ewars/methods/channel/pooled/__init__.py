"""The pooled model: one forecast of weekly counts for all districts, run forward through the outbreak rule.

`inputs` describes each week, `counts` forecasts the weeks after it, `paths` plays the outbreak rule on those forecasts,
`model` joins the three, and `learning` fits it. Every number in `inputs`, `counts` and `paths` is part of what a saved
model means: a change to one needs a new calibration format.
"""
