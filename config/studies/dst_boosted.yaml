# Hu, Camporeale and Swiger (2023), doi:10.1029/2022SW003286

studies:
  dst_boosted:
    <<: &dst_storms
      series: omni_1h
      catalogue: config/storms/dst_66.tsv
      leads_minutes: [60, 120, 180, 240, 300, 360]
      gaps: { method: linear, limit_minutes: 720 }
    title: Dst by multi-fidelity boosting (Hu et al. 2023)
    split: { kind: leave_one_out }
    models: [persistence, burton, gru, boosted]
    baselines: [persistence, burton]

models:
  gru: { method: gru, minutes: 3 }
  boosted: { method: boosted, minutes: 3 }
