# Every documented key, every kind of split, and every setting of every method.
# It is for a dry run, in a folder that has the files and folders named here.

mirror: archive
archives: { spdf: archive/spdf, cdaw: archive/cdaw, sdac: archive, jsoc: archive }
images: archive
skip: [key_skipped]
seed: 1
device: cpu
network: { retries: 1, backoff_seconds: 0.5, timeout_seconds: 20, connections: 2 }
refresh_days: 30
tuning_trials: 3
simulated: true

studies:
  key_fixed:
    title: Every key of a study
    series: omni_cme_2h
    leads_minutes: [120, 240]
    catalogue: [storms.tsv]
    split: { kind: fixed, test: [5], validate_every: 2 }
    gaps: { method: linear, limit_minutes: 240 }
    margin_days: 8
    threshold: -50
    images: { size: 8, shuffle: true }
    wind_delay_minutes: 120
    generated_index: true
    optional: true
    published: config/published/symh.tsv
    entries: { mine: my_forecasts.csv }
    baselines: [key_persistence]
    companions: [key_groups]
    settings: { key_gbm: { trees: 3 } }
    models:
      - key_ak1
      - key_ann
      - key_bagging
      - key_boosted
      - key_burton
      - key_climatology
      - key_cme_catalogue
      - key_cnn
      - key_cnn_ensemble
      - key_dst_now
      - key_gbm
      - key_gru
      - key_linear_elman
      - key_lstm
      - key_persistence
      - key_recurrent
      - key_ringcast
      - key_svr
    analyses:
      constants: [key_linear_elman]
      contributions: [key_gbm]
      ensemble_weights: [key_cnn_ensemble]
      first_tree: [key_gbm]
      fit_error: [key_recurrent]
      learners: [key_bagging]
      outside_storms: [key_dst_now]
      quiet_wind: [key_recurrent]
      strongest_explained: [key_ringcast]
      without_plasma: [key_ringcast]
      z_scores: [key_gru]
    sections:
      - { name: strongest, models: [key_gbm], storms: [5], periods: [[2001-03-22, 2001-03-23]] }
      - { name: alarms }
      - { name: bands }
      - { name: boosting }
      - { name: by_intensity }
      - { name: constants }
      - { name: contributions }
      - { name: coupling }
      - { name: criteria }
      - { name: explained }
      - { name: extremes }
      - { name: fit_errors }
      - { name: images }
      - { name: leaderboard }
      - { name: learners }
      - { name: published_storms }
      - { name: robustness }
      - { name: scatter }
      - { name: seasons }
      - { name: stacked }
      - { name: sweep }
      - { name: tree }

  key_leave_one_out:
    series: ace_5min
    leads_minutes: [30]
    catalogue: storms.tsv
    split: { kind: leave_one_out, validate_every: 3 }
    gaps: { method: hold }
    models: [key_persistence]

  key_groups:
    series: omni_1h
    leads_minutes: [60]
    detect: { days: [2001-01-10, 2001-05-31], threshold: -80 }
    split: { kind: groups, groups: 2, validate_every: 4 }
    models: [key_persistence]

  key_years: &years
    series: omni_cme_6h
    leads_minutes: [360]
    split: { kind: years, blocks: [[2001], [2002], [2003]], validation: [2, 3, 1] }
    models: [key_persistence]

  key_skipped: *years

  key_dates:
    series: omni_1h
    leads_minutes: [60]
    files: [my_wind.csv]
    split:
      kind: dates
      train: [[2001-01-10, 2001-03-31]]
      validation: [[2001-04-01, 2001-04-30]]
      test: [[2001-05-01, 2001-05-31]]
    models: [key_persistence]

models:
  key_persistence: { method: persistence, oldest_hours: 4, memory_mb: 500, minutes: 2, threads: 1, device: cpu }
  key_ak1: { method: ak1 }
  key_ann:
    <<: &family { inputs: [bz, speed], window_hours: 4, learners: 3, steps: 12, batch: 50 }
    method: ann
    units: [2, 6]
    l2: [0.001]
    learning_rate: 0.01
  key_svr: { <<: *family, method: svr, penalty: [1, 10], epsilon: 0.2, landmarks: 10 }
  key_lstm: { <<: *family, method: lstm, units: [2, 4], learning_rate: 0.01 }
  key_bagging: { method: bagging, families: [key_ann, key_svr, key_lstm] }
  key_boosted: { method: boosted, base: key_gru, criterion: sigma, rounds: 2, steps: 3, batch: 64 }
  key_burton: { method: burton, oldest_hours: 4 }
  key_climatology: { method: climatology }
  key_cme_catalogue: { method: cme_catalogue, days: 2 }
  key_cnn:
    method: cnn
    size: 8
    channels: [2, 2, 2]
    epochs: 1
    batch: 8
    learning_rate: 0.001
    l1: 0
    l2: 0.001
  key_cnn_ensemble: { method: cnn_ensemble, combine: ls, network: key_cnn }
  key_dst_now: { method: dst_now }
  key_gbm:
    method: gbm
    inputs: [bz, es]
    wind_hours: 4
    index_hours: 2
    trees: 5
    learning_rate: 0.2
    max_depth: 3
    min_child_weight: 2
    column_share: 0.5
    bins: 32
    row_stride: 2
    dart: true
  key_gru:
    method: gru
    inputs: [bz, speed]
    window_hours: 4
    units: 4
    layers: 1
    steps: 10
    sigma_steps: 4
    batch: 32
    learning_rate: 0.02
  key_linear_elman: { method: linear_elman, steps: 10 }
  key_recurrent:
    method: recurrent
    cell: lstm
    units: 4
    inputs: [bz, speed]
    memory_hours: 12
    scaling: min_max
    recurrent_dropout: 0.1
    hidden_dropout: 0.1
    passes: 5
    starts: 1
    steps: 10
    batch: 16
    unrolled: 10
    learning_rate: 0.02
  key_ringcast:
    method: ringcast
    use_index: false
    memory_hours: 48
    repeats: 1
    units: 4
    epochs: 2
    steps: [20, 40]
    batch: 32
    learning_rate: 0.01
    weight_decay: 0.5
    dropout: 0.1
    trees: 5
    network_share: 0.5
