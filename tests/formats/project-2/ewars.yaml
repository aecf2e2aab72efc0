# Simulated data.
calendar: fixed52
sources: [{file: counts.csv}]
diseases:
  dengue: {method: ewars, rules: graded, model: pooled}
  mumps: {method: percentile}
