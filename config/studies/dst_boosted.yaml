# Hu, Camporeale and Swiger (2023), doi:10.1029/2022SW003286

studies:
  dst_boosted_full:
    <<: &dst_storms
      series: omni_1h
      catalogue: config/storms/dst_66.tsv
      leads_minutes: [60, 120, 180, 240, 300, 360]
      gaps: { method: linear, limit_minutes: 720 }
    title: Dst by multi-fidelity boosting in full (Hu et al. 2023)
    margin_days: 15
    split: { kind: leave_one_out }
    models: [persistence, burton, gru, boosted_full, ringcast]
    baselines: [persistence, burton]
    published: config/published/dst_boosted.tsv
    analyses: { z_scores: [boosted_full] }
    sections:
      - { name: boosting, models: [boosted_full, gru] }
      - { name: bands, models: [boosted_full], storms: [33] } # November 2003

  dst_boosted:
    <<: *dst_storms
    title: Dst by a cut-down form of boosting
    optional: true
    margin_days: 15
    split: { kind: leave_one_out }
    models: [persistence, burton, gru, boosted, ringcast]
    shares_with: dst_boosted_full
    baselines: [persistence, burton]
    analyses: { z_scores: [boosted] }
    sections:
      - { name: boosting, models: [boosted, gru] }
      - { name: bands, models: [boosted], storms: [33] }

  dst_boosted_random: # the split of Table 3
    <<: *dst_storms
    title: Boosting on a random fifth of the rows, which cannot measure skill
    optional: true
    split: { kind: random_rows }
    models: [persistence, gru, boosted_full]
    baselines: [persistence]
    published: config/published/dst_boosted.tsv
    sections: [{ name: paired_ranges, models: [boosted_full, gru] }]

  dst_boosted_2022: # Figure 9
    <<: *dst_storms
    title: Boosting on the storm of November 2022
    optional: true
    catalogue: [config/storms/dst_66.tsv, config/storms/dst_2022.tsv]
    split: { kind: fixed }
    models: [persistence, gru, boosted_full]
    sections: [{ name: bands, models: [boosted_full, gru] }]

  # The authors' published run smooths Dst, and keeps its test storm in training. These four
  # measure the effect of each. Only dst_boosted_held_out does not look ahead.
  dst_boosted_protocols:
    <<: &protocol
      <<: *dst_storms
      optional: true
      models: [persistence, boosted_ten_rounds]
      baselines: [persistence]
    title: Boosting on a smoothed Dst, with the test storms kept in training
    smoothed_index: true
    split: { kind: kept_in }
    published: config/published/dst_boosted_protocols.tsv
    companions: [dst_boosted_held_out, dst_boosted_smoothed, dst_boosted_kept_in]
    sections: [{ name: protocols, models: [boosted_ten_rounds] }]
  dst_boosted_held_out:
    <<: *protocol
    title: Boosting in ten rounds, on held-out storms
    split: &thirds { kind: groups, groups: 3 }
  dst_boosted_smoothed:
    <<: *protocol
    title: Boosting on a smoothed Dst
    smoothed_index: true
    split: *thirds
  dst_boosted_kept_in:
    <<: *protocol
    title: Boosting with the test storms kept in training
    split: { kind: kept_in }

  dst_boosted_criteria:
    <<: *dst_storms
    title: The three boosting criteria, in the cut-down form
    optional: true
    split: { kind: groups, groups: 6 }
    models: &criteria [gru, boosted_error, boosted_sigma, boosted]
    analyses: { fit_error: *criteria }
    sections: [{ name: criteria, models: *criteria }]

models:
  gru: { method: gru, minutes: 3, folds_per_job: 11 }
  boosted_full: { method: boosted_full, storm_weight: 1, folds_per_job: 3 }
  boosted_ten_rounds: # the members train as in the authors' published run
    method: boosted_full
    rounds: 10
    epochs: 100
    batch: 1024
    learning_rate: 0.003
    weight_decay: 0.018
    sigma_steps: 100
    storm_weight: 1
    minutes: 40
  boosted: &boosted { method: boosted, cut_down: true, minutes: 3, folds_per_job: 11 }
  boosted_error: { <<: *boosted, criterion: error }
  boosted_sigma: { <<: *boosted, criterion: sigma }
