# Simulated data.
sources:
  - dhis2: {url: 'https://dhis.example', level: 3, data_set: WeeklyIdsr1, from: 2025-W15,
      cases: {cholera: CholeraCas1}, deaths: {cholera: CholeraDea1}}
diseases: {cholera: {method: farrington}}
