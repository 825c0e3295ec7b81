# What `ringcast demo` leaves out of demo.yaml, unless it is given --all. Most of the demo's time
# is spent starting jobs, so this drops side studies, analyses, and the minor models.

studies:
  symh:
    models: [persistence, burton, gbm_i1, gbm_i3, ringcast]
    companions: []
    analyses: { contributions: [gbm_i3], first_tree: [], without_plasma: [], strongest_explained: [] }
    sections:
      - { name: strongest, models: [gbm_i1, ringcast, persistence, burton] }
      - { name: contributions, models: [gbm_i3] }
  symh_loso: { models: [persistence, burton] }
  dst_rnn:
    models: [ak1, gru_10, lstm_40, ringcast]
    analyses: { fit_error: [], constants: [], quiet_wind: [] }
    sections: [{ name: by_intensity }, { name: bands, models: [lstm_40] }]
  dst_boosted:
    models: [persistence, burton, gru, boosted]
    analyses: { z_scores: [] }
    sections: [{ name: bands, models: [boosted] }]
  dst_bagging:
    models: [persistence, bagging, ringcast]
    analyses: { learners: [] }
    sections: [{ name: bands, models: [bagging] }]
  dst_arena:
    models: [persistence, burton, gbm, ringcast]
    companions: []
    analyses: { strongest_explained: [] }
    sections: [{ name: leaderboard }]
  dst_soho: { models: [dst_now, cme_catalogue, cnn_ls], companions: [] }
  kp: { models: [persistence, kp_linear, ringcast_kp], baselines: [persistence] }
