# The studies whose files are stored in simulated/study/.

simulated: true

studies:
  pinned_realtime:
    series: ace_5min
    catalogue: storms.tsv
    realtime: { index: dst, hourly_days: [2001-01-02, 2001-01-30] }
    leads_minutes: [0, 60]
    split: { kind: fixed }
    models: [last_dst]
  pinned_random:
    series: omni_1h
    catalogue: storms.tsv
    leads_minutes: [60]
    split: { kind: random_rows }
    models: [persistence, burton]
    baselines: [persistence]

models:
  last_dst: { method: last_dst }
  burton: { method: burton }
