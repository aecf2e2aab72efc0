# Simulated data.
calendar: fixed52
sources: [{file: counts.csv, disease: dengue}]
diseases:
  dengue: {method: ewars, rules: graded, model: pooled, forecast: false, new_normal: 2019-W01}
