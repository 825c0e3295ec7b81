# Hu et al. (2022): the probability of a storm, days ahead

studies:
  dst_day_ahead:
    <<: &storms
      series: omni_cme_2h
      catalogue: config/storms/dst_soho_51.tsv
      caveat: "The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event."
      margin_days: 4
      split: { kind: leave_one_out }
    title: Baselines for the image network, scored in storms only
    leads_minutes: [1560, 3000, 4440] # 26, 50 and 74 h
    models: &baselines [climatology, dst_now, cme_catalogue]
    published: config/published/dst_day_ahead.tsv
    analyses: { outside_storms: *baselines }
    sections: [{ name: alarms, models: *baselines }]

  dst_soho: &soho # costly: see docs/soho.md
    <<: *storms
    title: Storms a day ahead from SoHO images (Hu et al. 2022)
    images: { size: 256 }
    leads_minutes: [1560]
    models:
      [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls, cnn_ls_held_out]
    published: config/published/dst_soho.tsv
    analyses: { ensemble_weights: [cnn_ls] }
    sections: [{ name: image_coverage }, { name: alarms }, { name: images, models: [cnn_ls] }]

  dst_soho_quick: # not the paper's method: an early sign of whether there is any skill
    <<: [&variant { optional: true, published: null }, *soho]
    title: SoHO, cut down to 64 px and six groups of storms
    images: { size: 64, from_size: 256 }
    split: { kind: groups, groups: 6 }
    settings: { cnn: { size: 64, epochs: 50 } }

  dst_soho_difference:
    <<: [*variant, *soho]
    title: SoHO, with C2 as its change since the step before
    images: { size: 256, difference: true }

  # Tables 5 to 7
  dst_soho_50nt:
    <<: [*variant, *soho]
    title: SoHO, -50 nT
    threshold: -50
    published: config/published/dst_soho_50nt.tsv
  dst_soho_200nt:
    <<: [*variant, *soho]
    title: SoHO, -200 nT
    threshold: -200
    published: config/published/dst_soho_200nt.tsv
  dst_soho_2days:
    <<: [*variant, *soho]
    title: SoHO, two days ahead
    leads_minutes: [3000]
    published: config/published/dst_soho_days.tsv
  dst_soho_3days:
    <<: [*variant, *soho]
    title: SoHO, three days ahead
    leads_minutes: [4440]
    published: config/published/dst_soho_days.tsv
  dst_soho_6h:
    <<: [*variant, *soho]
    title: SoHO, every 6 h
    series: omni_cme_6h
    leads_minutes: [1800]
    published: config/published/dst_soho_6h.tsv

  # Section 4.1
  dst_day_ahead_missed:
    <<:
      - &missed
        optional: true
        catalogue: [config/storms/dst_soho_51.tsv, config/storms/missed_cmes_20.tsv]
        split: { kind: fixed }
        published: config/published/dst_soho_missed.tsv
        sections: [{ name: false_alarms }]
      - *storms
    title: After twenty CMEs that missed the Earth, without images
    leads_minutes: [1560]
    models: *baselines
  dst_soho_missed:
    <<: [*missed, *soho]
    title: SoHO, after twenty CMEs that missed the Earth
    analyses: {}

  dst_soho_extra:
    <<: [*variant, *soho]
    title: SoHO, on periods outside the 51 storms
    catalogue: [config/storms/dst_soho_51.tsv, config/storms/dst_soho_extra.tsv]
    split: { kind: fixed }

  dst_soho_shuffled:
    <<: [*variant, *soho]
    title: SoHO, with the images shuffled in time
    images: { size: 256, shuffle: true }
    models: [cnn_ls]
    caveat: "" # no model here reads the CME catalogue

models:
  climatology: { method: climatology, memory_mb: 400, minutes: 2, folds_per_job: 33 }
  dst_now: { method: dst_now, memory_mb: 400, minutes: 2, folds_per_job: 33 }
  cme_catalogue: { method: cme_catalogue, memory_mb: 400, minutes: 2, folds_per_job: 33 }
  cnn: { method: cnn, memory_mb: 3000, minutes: 600 }
  cnn_ls: &ensemble { method: cnn_ensemble, combine: ls, memory_mb: 2000, minutes: 15 }
  cnn_ls_held_out: { <<: *ensemble, fit_on: held_out }
  cnn_svr: { <<: *ensemble, combine: svr }
  cnn_constant: { <<: *ensemble, combine: constant }
  cnn_single: { <<: *ensemble, combine: single }
