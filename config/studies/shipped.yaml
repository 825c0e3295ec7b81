# The models inside the package. The split gives their held-out scores; the fold `all` is shipped.

studies:
  shipped_dst:
    title: The shipped Dst models, on held-out years
    optional: true
    series: omni_1h
    leads_minutes: [60, 120, 180, 240, 300, 360]
    split:
      kind: dates
      train: [[1998-01-01, 2003-12-31], [2006-01-01, 2014-12-31], [2019-01-01, 2022-12-31]]
      test: [[2004-01-01, 2005-12-31], [2015-01-01, 2018-12-31], [2023-01-01, 2024-12-30]]
    margin_days: 8
    models: &shipped [persistence, ringcast, ringcast_wind]
    settings: # with so many hours, a larger `ringcast` did better on the years 2019 to 2022
      ringcast: { patchy_wind: true, steps: [400, 8000], epochs: 6, units: 96, trees: 150 }
      ringcast_wind: { patchy_wind: true }
    analyses: &analyses { patchy_wind: [ringcast, ringcast_wind] }
    sections: &sections [{ name: calibration, models: [ringcast, ringcast_wind] }]

  shipped_symh:
    title: The shipped SYM-H models, on held-out storms
    optional: true
    series: ace_5min
    catalogue: [config/storms/symh_42.tsv, config/storms/symh_extra.tsv]
    leads_minutes: [30, 60, 90, 120]
    split: { kind: fixed }
    models: *shipped
    settings:
      ringcast: &short { memory_hours: 41, patchy_wind: true }
      ringcast_wind: *short
    analyses: *analyses
    sections: *sections
