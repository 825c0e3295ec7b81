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
    models: [persistence, burton, gbm_i1, gbm_i2, gbm_i3, gbm_i4, ringcast]
    baselines: [persistence, burton]
    settings: &two_days { ringcast: { memory_hours: 41, repeats: 4 } } # few days of data precede each storm
    published: config/published/symh.tsv
    companions: [symh_coupling, symh_delayed]
    analyses:
      contributions: [gbm_i3, gbm_i4]
      first_tree: [gbm_i3]
      without_plasma: [ringcast]
      strongest_explained: [ringcast]
    sections:
      - { name: published_storms, models: [gbm_i1, gbm_i2, ringcast] }
      - { name: entries, models: [ringcast] } # shown with config/collado2023.yaml
      - { name: robustness, models: [ringcast, gbm_i1] }
      - { name: strongest, models: [gbm_i1, ringcast, persistence, burton] }
      - { name: explained, models: [ringcast] }
      - { name: tree, models: [gbm_i3] }
      - { name: contributions, models: [gbm_i3, gbm_i4] }
      - { name: stacked, models: [gbm_i3, gbm_i4], storms: [37, 36] } # November and January 2004
      - { name: coupling }

  symh_loso:
    <<: *ace_storms
    title: SYM-H, leaving one of 42 storms out
    split: { kind: leave_one_out }
    models: [persistence, burton, gbm_i1, ringcast]
    baselines: [persistence, burton]
    settings: *two_days

  symh_coupling: # Table 12
    <<: *ace_storms
    title: SYM-H from Bz, Ey or Es
    optional: true
    leads_minutes: [60]
    split: { kind: fixed }
    models: [gbm_bz, gbm_ey, gbm_es, gbm_three, gbm_bz_wind, gbm_ey_wind, gbm_es_wind, gbm_three_wind]

  symh_delayed:
    <<: *ace_storms
    title: SYM-H with the solar wind five minutes late
    optional: true
    wind_delay_minutes: 5
    split: { kind: fixed }
    models: [ringcast]
    settings: *two_days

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
    folds_per_job: 11
  gbm_i2:
    <<:
      - &no_index { index_hours: 0, wind_hours: 30, bins: 64, row_stride: 3, memory_mb: 3000, minutes: 30 }
      - *field_only
  gbm_i3: &all_wind
    method: gbm
    inputs: [bx, by, bz, vx, density, temperature, pressure_vx, es_vx]
    trees: 291
    learning_rate: 0.147
    max_depth: 3
    min_child_weight: 2
    column_share: 0.894
  gbm_i4:
    <<: [*no_index, *all_wind]

  gbm_bz: &bz { <<: *all_wind, inputs: [bz, density, temperature] }
  gbm_ey: &ey { <<: *bz, inputs: [ey_vx, density, temperature] }
  gbm_es: &es { <<: *bz, inputs: [es_vx, density, temperature] }
  gbm_three: &three { <<: *bz, inputs: [bz, es_vx, pressure_vx, density, temperature] }
  gbm_bz_wind: { <<: [*no_index, *bz] }
  gbm_ey_wind: { <<: [*no_index, *ey] }
  gbm_es_wind: { <<: [*no_index, *es] }
  gbm_three_wind: { <<: [*no_index, *three] }
