# What `ringcast demo` leaves out of demo.yaml, unless it is given --all. It runs one study of each
# kind, with few models, since most of its time goes to starting jobs. The others run if named.

studies:
  symh: # storms, at 5 minutes
    models: [persistence, burton, gbm_i1, ringcast]
    companions: []
    analyses: { contributions: [], first_tree: [], without_plasma: [], strongest_explained: [] }
    sections: [{ name: strongest, models: [gbm_i1, ringcast, persistence, burton] }]
  dst_arena: # a leaderboard
    models: [persistence, burton, gbm, ringcast]
    companions: []
    analyses: { strongest_explained: [] }
    sections: [{ name: leaderboard }]
  dst_realtime: # in real time
    models: [last_dst, ringcast_realtime]
    baselines: [last_dst]
    analyses: { feed_states: [] }
    sections: [{ name: calibration, models: [ringcast_realtime] }]
  dst_soho: { models: [dst_now, cme_catalogue, cnn_ls], companions: [] }
  kp: { models: [persistence, ringcast_kp], baselines: [persistence] }

  symh_loso: &if_named { optional: true }
  symh_realtime: *if_named
  dst_rnn: *if_named
  dst_boosted: *if_named
  dst_boosted_full: *if_named
  dst_bagging: *if_named
  dst_cycle25: *if_named
  dst_day_ahead: *if_named
  dst_outlook: *if_named
  dst_three_days: *if_named
