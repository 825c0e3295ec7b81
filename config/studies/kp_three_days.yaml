# The highest Kp of each of the next three days, from what was known at 04, 10, 16 and 22 UT.
# docs/our-models.md describes it. The fold `all` of ringcast_three_days is shipped.
# To score NOAA's forecasters beside it, add `entries: { noaa: FILE }` (docs/extending.md).

studies:
  kp_three_days:
    title: NOAA's G scale for three days
    caveat: DONKI serves only each record's latest revision, so the scores are slightly optimistic.
    series: omni_donki_6h
    target: kp
    leads_minutes: [1440, 2880, 4320] # to the ends of day 1, 2 and 3
    gaps: { limit_minutes: 0 } # nothing is filled
    split: { kind: dates, train: [[2010-04-01, 2022-12-31]], test: [[2023-01-01, 2024-12-31]] }
    models:
      - three_days_climatology
      - three_days_recurrence
      - three_days_without_cmes
      - three_days_without_rotations
      - three_days_without_old_wind
      - ringcast_three_days
    baselines: [three_days_climatology]
    sections:
      - name: three_days
        models: [ringcast_three_days]
        periods: [[2024-05-06, 2024-05-12], [2024-10-05, 2024-10-12]]
