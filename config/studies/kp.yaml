# Kp for the block in progress and the next two, issued 30 minutes into each block.
# docs/our-models.md describes it. The fold `all` of ringcast_kp is shipped.

studies:
  kp:
    title: Kp for the next nine hours, in real time
    series: omni_1h
    target: kp
    leads_minutes: [0, 180, 360] # from the block in progress
    margin_days: 8
    split: { kind: dates, train: [[1998-01-01, 2018-12-31]], test: [[2019-01-01, 2024-12-31]] }
    models: [persistence, kp_linear, kp_trees, ringcast_kp]
    baselines: [persistence, kp_trees]
    sections:
      - { name: leaderboard }
      - { name: storm_levels, models: [ringcast_kp] }
      - { name: calibration, models: [ringcast_kp] }
      - { name: bands, models: [ringcast_kp] }

models:
  kp_linear:
    method: sklearn
    estimator: sklearn.linear_model.Ridge
    inputs: [kp, b, by, bz, speed, root_es, root_pressure, newell]
    history_hours: 12
    minutes: 3
  kp_trees:
    method: gbm
    inputs: [b, by, bz, speed, density, temperature, pressure, newell, dipole_tilt]
    wind_hours: 6
    index_hours: 24
    trees: 300
    learning_rate: 0.04
    max_depth: 5
    min_child_weight: 20
    column_share: 0.5
    minutes: 5
  ringcast_kp: { method: ringcast_kp, memory_mb: 3000, minutes: 30 }
