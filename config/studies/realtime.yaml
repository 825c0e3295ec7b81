# Forecasts every quarter of an hour, from what a live feed would have delivered by then.

studies:
  dst_realtime:
    <<: &feed
      series: ace_5min
      catalogue: [config/storms/symh_42.tsv, config/storms/symh_extra.tsv]
      margin_days: 7
      split: { kind: fixed, validate_every: 1000 } # none: the models cross-validate on their own
      models: [last_dst, archive_way, ringcast_realtime]
      baselines: [last_dst, archive_way]
      analyses: { feed_states: [ringcast_realtime] }
      sections:
        - { name: realtime, models: [ringcast_realtime] }
        - { name: calibration, models: [ringcast_realtime] }
    title: Dst in real time
    realtime: { index: dst, hourly_days: &years [1998-01-01, 2024-12-30] }
    leads_minutes: [0, 60, 120, 180, 240, 300, 360] # from the hour in progress
    settings:
      archive_way: { memory_hours: 156 }
      ringcast_realtime: { steps: 6000, dropout: 0.12, weight_decay: 0.6 } # by cross-validation

  symh_realtime:
    <<: *feed
    title: SYM-H in real time, from the solar wind and Dst
    realtime: { index: symh, hourly_days: *years }
    leads_minutes: [30, 60, 90, 120]
    settings: { archive_way: { memory_hours: 41 } }

models:
  last_dst: { method: last_dst, memory_mb: 800, minutes: 2 }
  archive_way: { method: archive_way, memory_mb: 2500, minutes: 20 }
  ringcast_realtime: { method: ringcast_realtime, memory_mb: 3000, minutes: 30 }
