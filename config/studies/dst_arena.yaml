# Every short-range Dst method on the same folds and rows, with causal gap filling.

studies:
  dst_arena:
    <<: &causal
      series: omni_1h
      catalogue: config/storms/dst_66.tsv
      gaps: { method: hold, limit_minutes: 720 }
      margin_days: 15
    title: The short-range Dst methods on the same storms
    leads_minutes: &leads [60, 120, 180, 240, 300, 360]
    split: { kind: groups, groups: 6 }
    models: &methods
      [persistence, burton, linear_baseline, lstm_40, gbm, gru, boosted_full, bagging, ringcast]
    baselines: [persistence, burton]
    settings: &for_storms # there are a sixth as many rows as in dst_bagging
      ann: { steps: 1000 }
      svr: { steps: 800 }
      lstm: { steps: 600 }
      lstm_40: { steps: 1000 }
      ringcast: { repeats: 3 }
    published: config/published/dst_boosted.tsv
    companions: [dst_extremes]
    analyses: { strongest_explained: [ringcast] }
    sections:
      - { name: leaderboard }
      - { name: paired_ranges, models: [boosted_full, gru] }
      - { name: extremes }
      - { name: explained, models: [ringcast] }

  dst_cycle25:
    <<: *causal
    title: Dst in the storms of solar cycle 25, which none of the papers used
    leads_minutes: *leads
    detect: { days: [2019-01-01, 2024-12-31] } # the test storms; the catalogue's are for training
    split: { kind: fixed }
    models: *methods
    baselines: [persistence, burton]
    settings: *for_storms
    sections:
      - { name: leaderboard }
      - { name: each_storm, models: [boosted_full, ringcast], storms: ["2024-05-11", "2024-10-11"] }

  dst_extremes:
    <<: *causal
    title: Dst beyond the training range
    optional: true
    leads_minutes: [60]
    split: { kind: fixed, test: [4, 11, 32, 33, 38] } # the storms that reach -300 nT
    models: [gbm, ringcast]

models:
  linear_baseline: # of four sets of inputs, the best on the validation rows of two folds
    method: sklearn
    estimator: sklearn.linear_model.LinearRegression
    inputs: [dst, b, by, bz, speed, density, es, root_pressure, newell]
    minutes: 2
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
