# The settings of `ewars demo`. Marenia does not exist, and all its data is simulated.
# Change something, then run `ewars build` in this folder.
title: Marenia outbreak bulletin
publisher: Simulated data
simulated: true              # says so on every page
calendar: iso
language: en

sources:
  - file: simulated_dengue.csv
    disease: dengue

districts: districts.csv

indicators:
  rainfall: {name: Rain (mm)}
  temperature: {name: Temperature (°C)}

diseases:
  dengue:
    method: ewars
    indicators: [rainfall, temperature]
    alarm_threshold: 0.3
