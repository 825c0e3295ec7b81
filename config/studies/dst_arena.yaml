# Every short-range Dst method on the same folds and rows, with causal gap filling.

studies:
  dst_arena:
    title: Every Dst method on equal terms
    series: omni_1h
    catalogue: config/storms/dst_66.tsv
    leads_minutes: [60, 120, 180, 240, 300, 360]
    gaps: { method: hold, limit_minutes: 720 }
    margin_days: 15
    split: { kind: groups, groups: 6 }
    models: [persistence, burton, gbm, gru, boosted, bagging]
    baselines: [persistence, burton]

models:
  gbm: # gbm_i3 with the history of the other hourly models
    method: gbm
    inputs: [bx, by, bz, vx, density, temperature, pressure, es]
    wind_hours: 6
    index_hours: 6
    trees: 291
    learning_rate: 0.147
    max_depth: 3
    min_child_weight: 2
    column_share: 0.894
    bins: 1024
