# Every study, small, on the simulated archive. Paths are relative to demo/.

mirror: archive

studies:
  symh: &ace { catalogue: archive/storms/symh.tsv, settings: { ringcast: &one { repeats: 1 } } }
  symh_delayed: *ace
  symh_coupling: { <<: *ace, models: [gbm_bz, gbm_ey, gbm_es] }
  symh_loso:
    catalogue: archive/storms/symh_few.tsv
    models: [persistence, burton, ringcast]
    baselines: [persistence]
    settings: { ringcast: *one }
  dst_realtime: &realtime
    catalogue: archive/storms/symh.tsv
    realtime: { hourly_days: [2001-01-02, 2001-06-30] }
    settings: { ringcast_realtime: { steps: 200 } }
  symh_realtime: *realtime
  dst_rnn:
    split:
      kind: dates
      train: [[2001-01-16, 2001-12-31]]
      validation: [[2002-01-01, 2002-02-15]]
      test: [[2002-02-16, 2002-12-30]]
  dst_boosted:
    <<: &four_storms
      catalogue: archive/storms/dst.tsv
      leads_minutes: [60, 180, 360]
      split: { kind: fixed, test: [3, 6, 9, 12] }
    optional: false
    settings: { ringcast: *one }
  dst_boosted_full: { <<: *four_storms, settings: { ringcast: *one } }
  dst_boosted_random: { <<: *four_storms, split: { kind: random_rows } }
  dst_bagging:
    leads_minutes: [60, 180, 360]
    split: { kind: dates, train: [[2001-01-16, 2001-12-31]], test: [[2002-01-01, 2002-03-31]] }
  dst_arena:
    <<: *four_storms
    settings:
      { ann: &brief { steps: 150 }, svr: *brief, lstm: *brief, lstm_40: *brief, ringcast: *one }
  dst_cycle25:
    catalogue: archive/storms/dst.tsv
    detect: { days: [2003-01-01, 2003-03-31] }
    leads_minutes: [60, 360]
    models: [persistence, burton, ringcast]
    sections: [{ name: leaderboard }, { name: each_storm, models: [ringcast] }]
    settings: { ringcast: *one }
  dst_extremes: { catalogue: archive/storms/dst.tsv, split: { kind: fixed, test: [4, 11] } }
  dst_day_ahead: { catalogue: archive/storms/dst.tsv, split: { kind: groups, groups: 2 } }
  dst_outlook:
    leads_minutes: [720, 1560]
    split: { kind: years, blocks: [[2001], [2002], [2003]], validation: [2, 3, 1] }
    sections: [{ name: outlook }]
  dst_three_days: &three_days
    split: { kind: dates, train: [[2001-03-01, 2001-08-31]], test: [[2001-09-01, 2001-12-24]] }
    models: [three_days_without_cmes, ringcast_three_days]
  kp_three_days: { <<: *three_days, models: [three_days_climatology, ringcast_three_days] }
  kp:
    split: { kind: dates, train: [[2001-01-16, 2001-09-30]], test: [[2001-10-01, 2001-12-24]] }
  dst_soho:
    <<: &images
      catalogue: archive/storms/soho.tsv
      images: { size: 32 }
      split: { kind: fixed, test: [7, 8, 9, 10], validate_every: 3 }
    companions: [dst_soho_shuffled]
  dst_soho_shuffled: *images
  dst_soho_difference: *images
  dst_soho_quick:
    <<: *images
    images: { size: 16, from_size: 32 }
    settings: { cnn: { size: 16 } }

models:
  gbm_i1: &trees { trees: 25, learning_rate: 0.25, bins: 64 }
  gbm_i2: &long_trees { <<: *trees, wind_hours: 8 }
  gbm_i3: *trees
  gbm_i4: *long_trees
  gbm_bz: *trees
  gbm_ey: *trees
  gbm_es: *trees
  gbm: *trees
  ringcast: &small { steps: [200, 200], repeats: 1, units: 32, trees: 30 }
  archive_way: *small
  ringcast_realtime: &operational { <<: *small, steps: 200, trees: 10 }
  ringcast_kp: *operational
  kp_trees: *trees
  linear_elman: { steps: 300 }
  elman: &recurrent { steps: 150, starts: 1, memory_hours: 24, batch: 32 }
  gru_10: *recurrent
  lstm_10: *recurrent
  gru_50: &dropout { <<: *recurrent, passes: 20 }
  lstm_40: *dropout
  gru: { steps: 100, sigma_steps: 40 }
  boosted: { rounds: 2 }
  boosted_full: { rounds: 2, steps: 100, sigma_steps: 20 }
  ann: &family { learners: 3, steps: 300, window_hours: 6 }
  svr: { <<: *family, landmarks: 60 }
  lstm: { <<: *family, units: [5, 20] }
  ringcast_outlook: { penalties: [30], inner_folds: 2 }
  cnn: { size: 32, channels: [4, 8, 8], epochs: 25, learning_rate: 0.003, minutes: 10 }
