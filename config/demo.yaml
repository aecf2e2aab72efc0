# yaml-language-server: $schema=./ewars.schema.json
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
  - file: simulated_notifiable.csv
  - file: simulated_campylobacter_cases.csv   # a line list: one row for each case
    disease: campylobacter

districts: districts.csv
map: marenia.geojson

indicators:
  rainfall: {name: Rain (mm)}
  temperature: {name: Temperature (°C)}

diseases:                    # each has the method that `ewars init` chooses for it
  dengue:
    method: ewars
    rules: graded            # levels in proportion to the outbreak; `guide` has those of WHO's guide
    model: best              # classic (the guide's, from weather alone) | pooled | best (whichever tests better)
    indicators: [rainfall, temperature]
  campylobacter:
    method: farrington       # against the same season of past years
    season:                  # `ewars season` fits the model
      by: region             # `district` gives each district its own season, and takes longer
      population: simulated_population.csv
      distribution: poisson
      draws: 1000
  measles:
    method: single-case      # one case is an alert
  # `ewars demo --full` adds:
  salmonella:
    method: farrington
    also_watch: [region, country]
    forecast: {weeks: 4}     # dengue has one too, as every disease under `rules: graded`
