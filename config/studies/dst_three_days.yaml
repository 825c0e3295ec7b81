# The probability of a storm on each of the next three days, from what was known every 6 h.
# docs/our-models.md describes it. The fold `all` of ringcast_three_days is shipped.

studies:
  dst_three_days:
    title: Operational outlook of Dst storms
    caveat: DONKI serves only each record's latest revision, so the scores are slightly optimistic.
    series: omni_donki_6h
    leads_minutes: [1440, 2880, 4320] # to the ends of day 1, 2 and 3
    gaps: { limit_minutes: 0 } # nothing is filled
    split: { kind: dates, train: [[2010-04-01, 2022-12-31]], test: [[2023-01-01, 2024-12-31]] }
    models:
      - three_days_climatology
      - three_days_recurrence
      - three_days_without_cmes
      - three_days_without_rotations
      - ringcast_three_days
    sections:
      - name: three_days
        models: [ringcast_three_days]
        periods: [[2024-05-06, 2024-05-12], [2024-10-05, 2024-10-12]]

models:
  ringcast_three_days: &three_days { method: ringcast_three_days, memory_mb: 800, minutes: 3 }
  three_days_without_rotations: { <<: *three_days, past_rotations: none }
  three_days_without_old_wind: { <<: *three_days, past_rotations: index }
  three_days_without_cmes: &without_cmes { <<: *three_days, cmes: false }
  three_days_recurrence: { <<: *without_cmes, state: recurrence }
  three_days_climatology: { <<: *without_cmes, state: none }
