# The counts, the rain and the places are simulated.
calendar: fixed52
sources: [{file: counts.csv, disease: campy}]
districts: districts.csv
map: areas.geojson
diseases:
  campy: {method: none, season: {
    joint: true, covariates: [latitude, altitude, rain], outbreaks: [{weeks: 2016-W20, district: a}]}}
