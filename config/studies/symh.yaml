# Iong et al. (2022), doi:10.1029/2021SW002928

studies:
  symh:
    <<: &ace_storms
      series: ace_5min
      catalogue: config/storms/symh_42.tsv
      leads_minutes: [60, 120]
      gaps: { method: linear, limit_minutes: 360 }
    title: SYM-H by gradient boosting (Iong et al. 2022)
    split: { kind: fixed }
    models: [persistence, burton, gbm_i1, gbm_i2, gbm_i3, gbm_i4]
    baselines: [persistence, burton]
    published: config/published/symh.tsv

  symh_loso:
    <<: *ace_storms
    title: SYM-H, leaving one of 42 storms out
    split: { kind: leave_one_out }
    models: [persistence, burton, gbm_i1]
    baselines: [persistence, burton]

# Tables 3, 4 and 5
models:
  gbm_i1: &field_only
    method: gbm
    inputs: [bx, by, bz]
    trees: 84
    learning_rate: 0.072
    max_depth: 4
    min_child_weight: 4
    column_share: 0.78
    bins: 4096 # XGBoost's 256 put the whole tail of a storm in one bin
  gbm_i2:
    <<: [&no_index { index_hours: 0, wind_hours: 30, bins: 256, memory_mb: 3500, minutes: 30 }, *field_only]
  gbm_i3: &all_wind
    method: gbm
    inputs: [bx, by, bz, vx, density, temperature, pressure, es]
    trees: 291
    learning_rate: 0.147
    max_depth: 3
    min_child_weight: 2
    column_share: 0.894
    bins: 4096
  gbm_i4:
    <<: [*no_index, *all_wind]
