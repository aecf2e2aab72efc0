"""`model: pooled`: the outbreak probability that follows from the forecast of cases.

`model` compares that forecast with the coming thresholds, and `paths` plays the outbreak rule forward on the result.
"""
