# yaml-language-server: $schema=./ewars.schema.json
# For WHO/TDR's EWARS demonstration workbook (`Demo.Data.xlsx` in the repository maquins/ewars_dashboard).
# Save the workbook as who_demo.xlsx, put a copy of this file beside it as ewars.yaml, and run `ewars build`.
title: Dengue bulletin
calendar: fixed52            # iso | mmwr | fixed52 (week 1 starts on 1 January)
language: en

sources:
  - file: who_demo.xlsx      # relative to this file
    disease: dengue
    columns: {cases: weekly_hospitalised_cases}

# The workbook numbers its districts. Give them names and regions here, or in a CSV file.
# districts:
#   "15": {name: North Coast, parent: North}

indicators:
  rainsum: {name: Rain (mm)}
  meantemperature: {name: Temperature (°C)}

diseases:
  dengue:
    method: ewars
    model: classic           # the guide's regression on the indicators alone; `best` forecasts far better
    indicators: [rainsum, meantemperature]
    run_in_end: 2012-W52     # learn from the weeks up to here, and test on the rest

    # These are the defaults, with the sections of the guide that explain them.
    # z: 1.25                  # width of the endemic channel, in standard deviations (2.3.11)
    # outbreak_period: 3       # outbreak weeks in a row that make an outbreak (2.3.5)
    # alarm_window: 3          # weeks over which indicators are averaged (2.3.7)
    # prediction_distance: 2   # weeks from an alarm to the outbreak it warns of (2.3.13)
    # outbreak_window: 4       # weeks that the forecast is about (2.3.12)
    # outbreak_cutoff: 0.75    # share of those that must lie in an outbreak (2.3.14)
    # alarm_threshold: 0.12    # probability that raises an alarm (2.3.8)
    # season_length: 52        # weeks that share one set of coefficients (2.3.10)
    # spline: []               # indicators with a curved effect (2.3.15)

    # dashboard_compatible: true   # repeat the numbers of WHO's R dashboard, to compare with it
    # select: [3, 5, 15]           # only these districts
    # exclude: [2010]              # keep an epidemic year out of the baseline
    # by_district:
    #   "15": {z: 1.5, alarm_threshold: 0.08}
    # actions:
    #   early: Call the regional vector control team today.
