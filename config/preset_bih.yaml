# `preset: bih`: the three groups of Table 1 in V. Vella, "Setting warning values for communicable diseases in
# Bosnia & Herzegovina" (2013), with other common English names for the same diseases.
# A name matches whole, whatever its case, accents and punctuation.
# To change it, set a disease's `method:` in your settings, or save a copy and name that: `preset: groups.yaml`.

# Group I: no intervention follows from a rise.
none: [varicella, chickenpox, chicken pox, zoster, herpes zoster, shingles, pharyngitis]

# Group II: one case is an alert.
single-case:
  - smallpox
  - avian influenza
  - SARS
  - human influenza caused by a new subtype
  - novel influenza
  - acute flaccid paralysis
  - AFP
  - poliomyelitis
  - polio
  - cholera
  - meningitis
  - meningococcal meningitis
  - meningococcal disease
  - meningococcal infection
  - bubonic plague
  - plague
  - anthrax
  - typhoid
  - typhoid fever
  - yellow fever
  - viral hemorrhagic fever
  - viral haemorrhagic fever
  - ebola
  - ebola virus disease
  - lassa
  - lassa fever
  - marburg
  - marburg virus disease
  - west nile fever
  - botulism
  - pulmonary TB
  - pulmonary tuberculosis
  - rabies
  - postvaccinal complication
  - measles   # not in the table, but the report's section on measles asks for it

# Group III: warning and epidemic values.
otherwise: percentile
