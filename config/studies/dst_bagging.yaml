# Xu et al. (2020), doi:10.3847/1538-4365/ab880e

studies:
  dst_bagging:
    title: Dst by bagging (Xu et al. 2020)
    series: omni_1h
    leads_minutes: [60, 120, 180, 240, 300, 360]
    gaps: { method: linear, limit_minutes: 720 }
    margin_days: 15
    split:
      kind: dates
      train: [[2007-01-01, 2015-12-31]]
      test: [[2016-01-01, 2017-05-31]]
    models: [persistence, ann, svr, lstm, bagging, ringcast]
    baselines: [persistence]
    published: config/published/dst_bagging.tsv
    analyses: { learners: [bagging] }
    sections:
      - { name: learners, models: [bagging], periods: [[2016-10-12, 2016-10-17]] }
      - { name: scatter, models: [bagging] }
      - { name: bands, models: [bagging] }

models:
  ann: { method: ann, learners: 16, steps: 10000 }
  svr: { method: svr, learners: 12 }
  lstm: { method: lstm, learners: 12, batch: 100, steps: 3000 }
  bagging: { method: bagging }
